import { nudgeFor } from '../rescue/actions.js';
import { useApp } from '../state/app.js';
import { useLayout } from '../state/layout.js';
import { MENU_ACTIONS, SHORTCUTS } from './actions.js';

const KEYS = new Map(SHORTCUTS.flatMap((shortcut) => Object.entries(shortcut.keys)));

function belongsToControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches('select, input:not([type])')) return true;
  if (key === ' ') return target.matches('button, summary, input');
  return key.startsWith('Arrow') && target.matches('input, [role="log"]');
}

function actionFor(event: KeyboardEvent): (() => void) | undefined {
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey)
    return key === 'z' ? MENU_ACTIONS[event.shiftKey ? 'redo' : 'undo'] : undefined;
  if (belongsToControl(event)) return undefined;
  const nudge = nudgeFor(event);
  if (nudge || event.altKey) return nudge;
  return (event.shiftKey ? KEYS.get(`shift+${key}`) : undefined) ?? KEYS.get(key);
}

function onKeyDown(event: KeyboardEvent): void {
  const { page, dialog } = useLayout.getState();
  if (page !== 'stack' || dialog || !useApp.getState().stack) return;
  const action = event.defaultPrevented ? undefined : actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
}

/** A control that was clicked gives the keys back, or Space would press Stop again rather than play. */
function releaseFocusAfterClicks(): void {
  let byPointer = false;
  const releaseIf = (controls: string) => () => {
    const focused = document.activeElement;
    if (
      byPointer &&
      focused instanceof HTMLElement &&
      focused.matches(controls) &&
      !focused.closest('dialog')
    )
      focused.blur();
  };
  addEventListener('pointerdown', () => (byPointer = true), true);
  addEventListener('keydown', () => (byPointer = false), true);
  addEventListener('click', releaseIf('button, summary, input[type]'));
  addEventListener('change', releaseIf('select'));
}

export function listenForShortcuts(): void {
  addEventListener('keydown', onKeyDown);
  releaseFocusAfterClicks();
  window.stillstack.onMenu((command) => MENU_ACTIONS[command]());
}
