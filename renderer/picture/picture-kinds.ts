import type { MergeKind } from '../../messages/merge-kinds.js';

interface Wording {
  label: string;
  hint: string;
  /** On the main button. */
  action: string;
  /** On that button afterwards, if what is saved is not the picture on show. */
  saving?: string;
}

export const PICTURE_KINDS: Record<MergeKind, Wording> = {
  focus: {
    label: 'Everything sharp',
    hint: 'Each part from the frame that has it in focus.',
    action: 'Stack focus',
  },
  exposure: {
    label: 'Fused exposures',
    hint: 'A natural picture, with detail in shadows and highlights.',
    action: 'Fuse exposures',
  },
  radiance: {
    label: 'HDR (linear light)',
    hint: 'The look applies to ordinary pictures, such as JPEG, and not to float files, such as EXR.',
    action: 'Make HDR',
  },
  mean: { label: 'Average', hint: 'Less noise than any one frame.', action: 'Average' },
  median: { label: 'Median', hint: 'Removes passers-by and specks.', action: 'Take the median' },
  max: { label: 'Brightest', hint: 'For star trails and projections.', action: 'Keep the brightest' },
  min: { label: 'Darkest', hint: 'For dark things on a bright ground.', action: 'Keep the darkest' },
  normals: {
    label: 'Normal map',
    hint: 'The slope of the surface, from a moving light.',
    action: 'Find the surface',
    saving: 'Save normals',
  },
  ptm: {
    label: 'PTM',
    hint: 'A relightable file for RTIViewer and RelightLab.',
    action: 'Find the surface',
    saving: 'Save PTM',
  },
};
