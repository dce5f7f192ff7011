import { usePreferences } from '../state/preferences.js';
import { flipFrame } from '../state/selection.js';
import { useView } from '../state/view.js';

/** Display refreshes jitter; a frame that is due within this time is shown now rather than a refresh late. */
const EARLY_MS = 3;

export function togglePlaying(): void {
  useView.setState(({ playing }) => ({ playing: !playing }));
}

/** Returns what to call at each display refresh. It waits for a slow frame rather than skip it. */
export function createPlayback(): (now: number, frameIsShown: boolean) => void {
  let due = 0;
  return (now, frameIsShown) => {
    if (!frameIsShown || now < due - EARLY_MS) return;
    const interval = 1000 / usePreferences.getState().framesPerSecond;
    due = (now - due < interval / 2 ? due : now) + interval;
    flipFrame(1);
  };
}
