import { create } from 'zustand';
import { send, useApp } from './app.js';

const DEFAULTS = {
  panelsOpen: true,
  logOpen: false,
  histogramOpen: false,
  logLevel: 'info',
  advancedOpen: false,
  framesPerSecond: 8,
  brushSize: 48,
  deep: false,
  cropped: false,
  depthMap: false,
  surfaceMaps: false,
  gainMap: false,
  /** It is kept apart from `deep`, since it turns a float TIFF of HDR into an ordinary picture. */
  deepLook: false,
};

/** What comes back at the next launch. */
export const usePreferences = create(() => DEFAULTS);

export function rememberPreferences(): void {
  const { remembered } = useApp.getState();
  const known = Object.entries(DEFAULTS).filter(([name, value]) => typeof remembered[name] === typeof value);
  usePreferences.setState(Object.fromEntries(known.map(([name]) => [name, remembered[name]])));
  usePreferences.subscribe((values) => send({ type: 'remember', values }));
}

export function togglePreference(name: 'panelsOpen' | 'logOpen' | 'histogramOpen'): void {
  usePreferences.setState((preferences) => ({ [name]: !preferences[name] }));
}
