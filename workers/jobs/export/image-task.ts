import type { Area } from '../../../messages/align-settings.js';
import type { Motion } from '../../../messages/alignment.js';
import type { ExportSettings } from '../../../messages/export.js';
import type { CopiedPage } from '../../images/axes/stack-file.js';
import type { Triple } from '../../images/colour/matrix.js';
import type { OutputFormat } from '../../images/types.js';
import { isUnmoved } from '../../pixels/geometry/motion.js';

/** A frame, and the part of its reference frame that its copy shows. */
export type CopiedFrame = CopiedPage & Motion & { area: Area; stamp: string };

/** One file of an export. */
export interface ImageTask {
  path: string;
  format: OutputFormat;
  frames: CopiedFrame[];
  /** The export's other pages of the same acquisition. */
  related: CopiedPage[];
  settings: ExportSettings;
  /** RAW frames are balanced for the light of this XYZ. */
  illuminant: Triple;
}

/** What writing a file works with. */
export interface Writing {
  check(): void;
  /** Called as each frame has been read. */
  onFrame(): void;
  warn(sentence: string): void;
  /** Names metadata that the copy does without. */
  lose(what: string): void;
}

/** Whether the copy's corner is the frame's own, with nothing turned, scaled or bent. */
export const isInPlace = ({ matrix, field, area }: CopiedFrame) =>
  isUnmoved(matrix) && !field && area.left === 0 && area.top === 0;
