// The entry point of every thread. A bundle holds it beside the user's own files, hence its name.
import { platform } from '#threads-platform';
import { serve } from '../worker.js';

void platform.enterThread().then(serve);
