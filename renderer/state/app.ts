import { create } from 'zustand';
import type { Command, ExportOptions, StackSettings } from '../../messages/bridge-commands.js';
import type { AppState } from '../../messages/bridge-state.js';
import type { Bridge } from '../../messages/bridge.js';

declare global {
  interface Window {
    stillstack: Bridge;
  }
}

/** A copy of main's state, whole once `connectToMain` has resolved. */
export const useApp = create<AppState>(() => ({}) as AppState);

export function connectToMain(): Promise<void> {
  return new Promise((resolve) => {
    window.stillstack.onState((changes) => {
      useApp.setState(changes);
      resolve();
    });
  });
}

export function send(command: Command): void {
  void window.stillstack.send(command);
}

// These two change the copy at once, so that a control does not spring back while main answers.

export function changeSettings(changes: Partial<StackSettings>): void {
  const settings = { ...useApp.getState().settings, ...changes };
  useApp.setState({ settings });
  send({ type: 'set-settings', settings });
}

export function changeExportOptions(changes: Partial<ExportOptions>): void {
  const options = { ...useApp.getState().exportOptions, ...changes };
  useApp.setState({ exportOptions: options });
  send({ type: 'set-export-options', options });
}
