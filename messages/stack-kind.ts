import { z } from 'zod';
import type { AlignSettings } from './align-settings.js';
import type { MergeKind } from './merge-kinds.js';

/** What changes from frame to frame. In a `burst`, nothing does on purpose. */
export const STACK_KINDS = ['light', 'bracket', 'focus', 'microscopy', 'burst'] as const;

export const stackKindSchema = z.enum(STACK_KINDS);

export type StackKind = z.infer<typeof stackKindSchema>;

/** How each kind is aligned, and the picture that people make of it, if not just copies. */
export const PRESETS: Record<StackKind, { model: AlignSettings['model']; merge?: MergeKind }> = {
  light: { model: 'affine' },
  bracket: { model: 'affine', merge: 'exposure' },
  focus: { model: 'similarity', merge: 'focus' },
  microscopy: { model: 'rigid' },
  burst: { model: 'affine', merge: 'mean' },
};

export interface Recognition {
  kind: StackKind;
  /** Index of the first frame that is neither blown out nor nearly black. */
  soundFrame: number;
}
