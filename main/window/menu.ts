import { app, Menu, type MenuItemConstructorOptions as Item } from 'electron';
import type { MenuCommand } from '../../messages/bridge.js';
import type { CheckedCommand, Theme } from '../../messages/bridge-commands.js';
import { runCommand } from '../commands.js';
import { state, watch } from '../state/store.js';
import { sendMenuCommand } from './publish.js';
import { showWindow } from './window.js';

const isMac = process.platform === 'darwin';
const separator: Item = { type: 'separator' };

function item(
  label: string,
  accelerator: string | null,
  action: CheckedCommand | MenuCommand,
  enabled = true,
): Item {
  return {
    id: typeof action === 'string' ? action : Object.values(action).join(':'),
    label,
    enabled,
    accelerator: accelerator ?? undefined,
    click() {
      showWindow();
      if (typeof action === 'string') sendMenuCommand(action);
      else void runCommand(action);
    },
  };
}

const themeItem = (label: string, theme: Theme): Item => ({
  ...item(label, null, { type: 'set-theme', theme }),
  type: 'radio',
  checked: state.theme === theme,
});

function fileMenu(isOpen: boolean, isIdle: boolean): Item[] {
  const hasResult = isIdle && state.alignment !== null;
  // A single & would mark a shortcut letter.
  const recents = state.recents.map(({ id, name }) =>
    item(name.replaceAll('&', '&&'), null, { type: 'open-recent', id }),
  );
  return [
    item('Open Files…', 'CmdOrCtrl+O', { type: 'open-files' }),
    item('Open Folder…', 'CmdOrCtrl+Shift+O', { type: 'open-folder' }),
    item('Open Project…', null, { type: 'open-project' }),
    { label: 'Open Recent', enabled: recents.length > 0, submenu: recents },
    item('Open the Sample', null, { type: 'open-sample' }),
    separator,
    item('Add Frames…', 'CmdOrCtrl+Shift+A', { type: 'add-frames' }, isIdle),
    item('Relink…', null, { type: 'relink' }, isIdle),
    item('Apply Saved Transforms…', null, { type: 'apply-transforms' }, isIdle),
    separator,
    item('Save Project', 'CmdOrCtrl+S', { type: 'save-project' }, isOpen),
    item('Save Project As…', 'CmdOrCtrl+Shift+S', { type: 'save-project-as' }, isOpen),
    item('Save Picture…', 'CmdOrCtrl+Shift+E', 'save-picture', hasResult && state.merge !== null),
    item('Export Aligned Copies…', 'CmdOrCtrl+E', 'show-export', hasResult),
    item('Save Transforms…', null, { type: 'save-transforms' }, hasResult),
    separator,
    item('Close Stack', 'CmdOrCtrl+Shift+W', { type: 'close-stack' }, isOpen),
    isMac ? { role: 'close' } : { role: 'quit', accelerator: 'Ctrl+Q' },
  ];
}

/** Undo and Redo are never disabled: they serve a field that is being typed in too. */
function editMenu(): Item[] {
  const { undo, redo } = state.history;
  return [
    item(`Undo ${undo ?? ''}`.trim(), 'CmdOrCtrl+Z', 'undo'),
    item(`Redo ${redo ?? ''}`.trim(), 'CmdOrCtrl+Shift+Z', 'redo'),
    separator,
    ...(['cut', 'copy', 'paste', 'selectAll'] as const).map((role) => ({ role })),
  ];
}

function viewMenu(isOpen: boolean): Item[] {
  return [
    item('Zoom In', 'CmdOrCtrl+=', 'zoom-in', isOpen),
    item('Zoom Out', 'CmdOrCtrl+-', 'zoom-out', isOpen),
    item('Fit', 'CmdOrCtrl+0', 'zoom-fit', isOpen),
    item('100%', 'CmdOrCtrl+1', 'zoom-actual', isOpen),
    separator,
    item('Frame', 'CmdOrCtrl+2', 'view-frame', isOpen),
    item('Split', 'CmdOrCtrl+3', 'view-split', isOpen),
    item('Mean', 'CmdOrCtrl+4', 'view-mean', isOpen),
    item('Edges', 'CmdOrCtrl+5', 'view-edges', isOpen),
    item('Merged', 'CmdOrCtrl+6', 'view-merged', state.merge !== null),
    item('Before or After', 'CmdOrCtrl+T', 'toggle-aligned', isOpen),
    separator,
    item('Previous Frame', 'CmdOrCtrl+[', 'previous-frame', isOpen),
    item('Next Frame', 'CmdOrCtrl+]', 'next-frame', isOpen),
    item('Play or Stop Playing', null, 'toggle-play', isOpen),
    separator,
    item('Log', 'CmdOrCtrl+L', 'show-log'),
    {
      label: 'Theme',
      submenu: [themeItem('System', 'system'), themeItem('Light', 'light'), themeItem('Dark', 'dark')],
    },
    { role: 'togglefullscreen' },
  ];
}

function jobMenu(isIdle: boolean): Item[] {
  const { job } = state;
  return [
    item('Align', 'CmdOrCtrl+Enter', { type: 'align' }, isIdle || job?.kind === 'load'),
    item('Merge', 'CmdOrCtrl+Shift+Enter', 'make-picture', isIdle && state.merge !== null),
    job?.status === 'paused'
      ? item('Resume', 'CmdOrCtrl+P', { type: 'control-job', action: 'resume' })
      : item('Pause', 'CmdOrCtrl+P', { type: 'control-job', action: 'pause' }, job !== null),
    item('Stop', 'CmdOrCtrl+.', { type: 'control-job', action: 'stop' }, job !== null),
    separator,
    item('Queue of Stacks', 'CmdOrCtrl+B', 'show-queue'),
    item('Run a Job…', 'CmdOrCtrl+J', 'show-user-job'),
  ];
}

function template(): Item[] {
  const isOpen = state.stack !== null;
  const isIdle = isOpen && state.job === null;
  const help = [
    item('Manual', 'Shift+F1', 'show-manual'),
    item('Keyboard Shortcuts', 'F1', 'show-shortcuts'),
  ];
  const menus: Item[] = [
    { label: '&File', submenu: fileMenu(isOpen, isIdle) },
    { label: '&Edit', submenu: editMenu() },
    { label: '&View', submenu: viewMenu(isOpen) },
    { label: '&Job', submenu: jobMenu(isIdle) },
  ];
  return isMac
    ? [{ role: 'appMenu' }, ...menus, { role: 'windowMenu' }, { role: 'help', submenu: help }]
    : [...menus, { label: '&Help', submenu: [...help, { role: 'about' }] }];
}

/** Shows the menu, and builds it again whenever it would read differently. */
export function keepMenu(): void {
  let shown = '';
  const refresh = () => {
    const items = template();
    const text = JSON.stringify(items);
    if (text !== shown) Menu.setApplicationMenu(Menu.buildFromTemplate(items));
    shown = text;
  };
  app.setAboutPanelOptions({ applicationName: 'Stillstack', applicationVersion: app.getVersion() });
  watch(['stack', 'job', 'alignment', 'merge', 'history', 'recents', 'theme'], refresh);
  refresh();
}
