import type { MenuCommand } from '../../messages/bridge.js';
import { toggleTool } from '../areas/edit-areas.js';
import { showExportDialog } from '../export/export-dialog.js';
import { makePicture, resizeBrush, savePicture, toggleBrush } from '../picture/actions.js';
import { toggleNudging } from '../rescue/actions.js';
import { send } from '../state/app.js';
import { useLayout } from '../state/layout.js';
import { togglePreference } from '../state/preferences.js';
import { flipFrame } from '../state/selection.js';
import { useView } from '../state/view.js';
import { panBy, zoomIn, zoomOut, zoomToActualSize, zoomToFit } from '../viewer/camera.js';
import { togglePlaying } from '../viewer/playback.js';
import { showMode, toggleSide } from '../viewer/view-bar.js';

const PAN_STEP = 80;

/** In a field that is being typed in, these act on its text. */
function travel(type: 'undo' | 'redo'): void {
  const { page, dialog } = useLayout.getState();
  if (document.activeElement?.matches('input:not([type])')) document.execCommand(type);
  else if (page === 'stack' && !dialog) send({ type });
}

export const MENU_ACTIONS: Record<MenuCommand, () => void> = {
  'zoom-in': zoomIn,
  'zoom-out': zoomOut,
  'zoom-fit': zoomToFit,
  'zoom-actual': zoomToActualSize,
  'next-frame': () => flipFrame(1),
  'previous-frame': () => flipFrame(-1),
  'toggle-play': togglePlaying,
  'toggle-aligned': () => toggleSide('before'),
  'view-frame': () => showMode('frame'),
  'view-split': () => toggleSide('split'),
  'view-mean': () => showMode('mean'),
  'view-edges': () => showMode('edges'),
  'view-merged': () => showMode('merged'),
  undo: () => travel('undo'),
  redo: () => travel('redo'),
  'make-picture': makePicture,
  'save-picture': savePicture,
  'show-export': showExportDialog,
  'show-log': () => togglePreference('logOpen'),
  'show-queue': () => useLayout.setState(({ page }) => ({ page: page === 'queue' ? 'stack' : 'queue' })),
  'show-user-job': () => useLayout.setState({ page: 'user-job' }),
  'show-manual': () => useLayout.setState({ dialog: 'manual' }),
  'show-shortcuts': () => useLayout.setState({ dialog: 'shortcuts' }),
};

interface Shortcut {
  /** As written on the keyboard. */
  label: string;
  meaning: string;
  /** By the event's `key`, in lower case. */
  keys: Record<string, () => void>;
}

const { 'next-frame': next, 'previous-frame': previous } = MENU_ACTIONS;

/** These only change the view: a stray one loses nothing. */
export const SHORTCUTS: Shortcut[] = [
  {
    label: '← →',
    meaning: 'Previous, next frame',
    keys: { arrowleft: previous, arrowup: previous, arrowright: next, arrowdown: next },
  },
  { label: 'Space', meaning: 'Play', keys: { ' ': togglePlaying } },
  { label: 'B', meaning: 'Before or after', keys: { b: MENU_ACTIONS['toggle-aligned'] } },
  { label: 'V', meaning: 'One frame', keys: { v: MENU_ACTIONS['view-frame'] } },
  { label: 'S', meaning: 'Split', keys: { s: MENU_ACTIONS['view-split'] } },
  { label: 'M', meaning: 'Mean', keys: { m: MENU_ACTIONS['view-mean'] } },
  { label: 'E', meaning: 'Edges', keys: { e: MENU_ACTIONS['view-edges'] } },
  { label: 'G', meaning: 'Merged picture', keys: { g: MENU_ACTIONS['view-merged'] } },
  {
    label: 'L',
    meaning: 'Equal brightness',
    keys: { l: () => useView.setState(({ even }) => ({ even: !even })) },
  },
  { label: '+ −', meaning: 'Zoom in, out', keys: { '+': zoomIn, '=': zoomIn, '-': zoomOut } },
  { label: 'F', meaning: 'Fit', keys: { f: zoomToFit, '0': zoomToFit } },
  { label: '1', meaning: '100%', keys: { '1': zoomToActualSize } },
  {
    label: 'Shift + arrows',
    meaning: 'Pan',
    keys: {
      'shift+arrowleft': () => panBy(PAN_STEP, 0),
      'shift+arrowright': () => panBy(-PAN_STEP, 0),
      'shift+arrowup': () => panBy(0, PAN_STEP),
      'shift+arrowdown': () => panBy(0, -PAN_STEP),
    },
  },
  { label: 'W', meaning: 'Draw the working area', keys: { w: () => toggleTool('working-area') } },
  { label: 'I', meaning: 'Draw an area to ignore', keys: { i: () => toggleTool('ignore') } },
  { label: 'N', meaning: 'Nudge this frame', keys: { n: toggleNudging } },
  { label: 'P', meaning: 'Paint from this frame', keys: { p: toggleBrush } },
  {
    label: '[ ]',
    meaning: 'Smaller, larger brush',
    keys: { '[': () => resizeBrush(-1), ']': () => resizeBrush(1) },
  },
  { label: 'Esc', meaning: 'Put the tool away', keys: { escape: () => toggleTool('pan') } },
  { label: 'H', meaning: 'Hide the side panels', keys: { h: () => togglePreference('panelsOpen') } },
];
