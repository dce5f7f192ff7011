import { lazy, Suspense } from 'react';
import { Dialog } from '../controls/dialog.js';

const Manual = lazy(() => import('./manual.js'));

export function ManualDialog() {
  return (
    <Dialog title="Manual">
      <Suspense>
        <Manual />
      </Suspense>
    </Dialog>
  );
}
