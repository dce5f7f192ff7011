import './state/zod-without-eval.js';
import '@fontsource-variable/inter/wght.css';
import './theme.css';
import './controls/controls.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.js';
import { listenForShortcuts } from './shortcuts/listen.js';
import { connectToMain } from './state/app.js';
import { followStack } from './state/selection.js';
import { rememberPreferences } from './state/preferences.js';

await connectToMain();
rememberPreferences();
followStack();
listenForShortcuts();
createRoot(document.getElementById('root')!).render(<App />);
