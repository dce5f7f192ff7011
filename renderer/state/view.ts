import { create } from 'zustand';
import type { Look } from '../../messages/look.js';
import type { Lighting } from '../../messages/relight.js';

export interface Size {
  width: number;
  height: number;
}

/** The point of the picture in the middle of the viewport, and screen pixels per pixel of the picture. */
export interface Camera {
  x: number;
  y: number;
  zoom: number;
}

/** How the open stack is being looked at. */
export interface View {
  currentId: string | null;
  /** What the frame list's buttons act on. */
  selectedIds: string[];
  mode: 'frame' | 'mean' | 'edges' | 'merged';
  /** Of the merged picture, "before" is the current frame as it is aligned. */
  side: 'before' | 'split' | 'after';
  /** Where "before" gives way to "after", as a share of the viewport's width. */
  split: number;
  playing: boolean;
  stops: number;
  even: boolean;
  tool: 'pan' | 'working-area' | 'ignore' | 'sphere' | 'brush' | 'nudge';
  /** The user has asked for the merged picture, which is to be shown when it comes. */
  awaitsPicture: boolean;
  /** This overrides the stack's look while a slider is held. */
  movingLook: Look | null;
  /** A merged bracket is tinted where ghosts were removed. */
  showsGhosts: boolean;
  /** Of a merged surface. */
  lighting: Lighting;
  /** By frame id: changes when the engine has fetched a large frame's colour at full resolution. */
  colourRevisions: Record<string, number>;
  /** Null fits the picture to the viewport. */
  camera: Camera | null;
}

export const FRESH_VIEW: View = {
  currentId: null,
  selectedIds: [],
  mode: 'frame',
  side: 'after',
  split: 0.5,
  playing: false,
  stops: 0,
  even: false,
  tool: 'pan',
  awaitsPicture: false,
  movingLook: null,
  showsGhosts: false,
  lighting: { rendering: 'relit', light: [-0.55, 0.55, 0.63] },
  colourRevisions: {},
  camera: null,
};

export const useView = create<View>(() => FRESH_VIEW);
