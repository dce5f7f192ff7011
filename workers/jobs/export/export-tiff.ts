import { describeCopy, isMicroscopy, isOneArray } from '../../images/axes/describe-copy.js';
import { openStack, type StackFile } from '../../images/axes/stack-file.js';
import { alphaBand, bandCount, plainLayout, type SampleLayout } from '../../images/bands.js';
import { withOpenFile } from '../../pixels/open-file.js';
import { fitMetadata } from '../../images/encoders/fit-metadata.js';
import type { TiffPage } from '../../images/encoders/tiff-fields.js';
import { pageBytes, writeOneDirectory, writeTiff } from '../../images/encoders/tiff.js';
import type { Header } from '../../images/formats/format.js';
import { openFrame } from '../../pixels/open-frame.js';
import { SAMPLE_ARRAYS } from '../../images/samples.js';
import { sniffFormat } from '../../images/sniff-format.js';
import { EXTRA_SAMPLE } from '../../images/tiff/tags.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { type CopiedFrame, type ImageTask, isInPlace, type Writing } from './image-task.js';
import { markOfCopy, readOriginal } from './read-original.js';
import { CMYK_CONVERTED } from '../../images/cmyk-to-rgb.js';
import { bandRenderer, type Blank } from '../../pixels/resample/resample-bands.js';

/** Pixels beyond this leave a plain TIFF too little of its 4 GB for the directories. */
const MOST_PLAIN_BYTES = 2 ** 32 - 2 ** 26;

interface Setting {
  transparent: boolean;
  microscopy: boolean;
  pages: number;
}

/** The stored samples, if the copy can have them as they are. Otherwise it holds the picture that they show. */
function storedLayout(
  { layout, bits = 8, cmyk }: Header,
  { transparent, microscopy }: Setting,
): SampleLayout | undefined {
  if (!layout || bits < 8 || (cmyk && transparent && !microscopy)) return undefined;
  return layout.colourMap?.isPalette && !microscopy && (layout.discrete || transparent) ? undefined : layout;
}

/** ImageJ opens alpha only beside RGB, and of 16 bits only in a single page. */
function blankFor(layout: SampleLayout, { transparent, microscopy, pages }: Setting): Blank {
  const { type, colours, extras } = layout;
  if (!transparent || alphaBand(layout) !== undefined) return 'zero';
  const isPlainRgb = colours === 3 && extras.length === 0 && type in SAMPLE_ARRAYS;
  if (isPlainRgb && !microscopy && (type !== 'uint16' || pages === 1)) return 'alpha';
  return type.startsWith('float') && colours < 4 ? 'nan' : 'zero';
}

/** How a frame is written. */
function planPage(header: Header, setting: Setting) {
  const stored = storedLayout(header, setting);
  const losesInks = !stored && header.cmyk === true && setting.transparent;
  const source = stored ?? plainLayout(losesInks ? { depth: header.depth, channels: 3 } : header);
  const blank = blankFor(source, setting);
  const layout = blank === 'alpha' ? { ...source, extras: [EXTRA_SAMPLE.alpha], planar: false } : source;
  // Only what came losslessly compressed is worth the time. ImageJ misreads compressed RGBA of 16 bits.
  const deflated = !header.storage && !(layout.type === 'uint16' && bandCount(layout) === 4);
  return { stored, losesInks, source, blank, layout, deflated };
}

function warnOfPlan(
  { source, blank, losesInks }: ReturnType<typeof planPage>,
  setting: Setting,
  warn: Writing['warn'],
): void {
  if (losesInks) warn(CMYK_CONVERTED);
  if (!setting.transparent || blank === 'alpha' || alphaBand(source) !== undefined) return;
  const borders = blank === 'nan' ? 'NaN' : 'zero. PNG can have transparent ones';
  warn(`ImageJ could not open such a TIFF with alpha, so its borders are ${borders}.`);
}

/** Whether the stack is too large for a plain TIFF, and of a kind that ImageJ opens in its own layout for that. */
async function needsOneDirectory(
  stack: StackFile,
  frames: CopiedFrame[],
  setting: Setting,
): Promise<boolean> {
  const formOf = async (frame: CopiedFrame) => {
    const { layout } = await openFrame(frame, ({ header }) => planPage(header, setting));
    return { width: frame.width, height: frame.height, layout };
  };
  const first = await formOf(frames[0]!);
  const { type, planar } = first.layout;
  const isKnown =
    bandCount(first.layout) === 1
      ? type !== 'float64'
      : bandCount(first.layout) === 3 && type === 'uint8' && !planar;
  if (pageBytes(first) * frames.length < MOST_PLAIN_BYTES || !isKnown || !isOneArray(stack)) return false;
  const kindOf = ({ width, height, layout }: typeof first) =>
    [width, height, layout.type, bandCount(layout)].join();
  for (const frame of frames) if (kindOf(await formOf(frame)) !== kindOf(first)) return false;
  return true;
}

export function exportTiff(task: ImageTask, writing: Writing): Promise<void> {
  const { path, frames, related, settings } = task;
  const { check, warn, lose } = writing;
  const { name, area: origin } = frames[0]!;
  return withOpenFile(frames[0]!.path, false, async (file) => {
    const stack = sniffFormat(file).name === 'tiff' ? openStack(file) : undefined;
    if (stack && stack.pages.length > 1 && frames[0]!.page === undefined) {
      warn(
        `${name} has ${stack.pages.length} pages, and only the first is in this stack. Open the file anew for all.`,
      );
    }
    const setting = {
      transparent: settings.borders === 'transparent',
      microscopy: !!stack && isMicroscopy(stack),
      pages: frames.length,
    };
    const oneDirectory = !!stack && (await needsOneDirectory(stack, frames, setting));
    const copy = { pages: frames, related, origin, isMoved: !frames.every(isInPlace), lose };
    const describe = stack && describeCopy(stack, copy, oneDirectory);

    const prepare = async (frame: CopiedFrame, index: number): Promise<TiffPage> => {
      check();
      const { plan, original, pixels } = await openFrame(frame, async (open) => {
        const planned = planPage(open.header, setting);
        const read = planned.stored
          ? { pixels: await open.decodeBands(), original: await open.metadata() }
          : await readOriginal(open, task, !planned.losesInks);
        return { plan: planned, ...read };
      });
      writing.onFrame();
      warnOfPlan(plan, setting, warn);
      const { width, height, matrix, field, area } = frame;
      const { layout, deflated } = plan;
      const metadata = fitMetadata(original, {
        format: 'tiff',
        width,
        height,
        isInPlace: isInPlace(frame),
        keepsProfile: !plan.losesInks,
        mark: index === 0 ? markOfCopy(frame) : undefined,
        lose,
      });
      const tags = new Map([...metadata.otherTags!, ...metadata.tags!]);
      const render = bandRenderer(pixels, plan.source, plan.blank, {
        matrix,
        field,
        filter: settings.resampling,
        check,
      });
      return {
        width,
        height,
        layout,
        deflated,
        metadata: { ...metadata, tags: describe?.(index, tags, bandCount(layout)) ?? tags },
        render: (top, rows) => render({ left: area.left, top: area.top + top }, width, rows),
      };
    };
    const pages = frames.map((frame, index) => () => prepare(frame, index));
    await writeAtomically(
      path,
      async (output) => {
        if (oneDirectory) await writeOneDirectory(output, pages);
        else if (await writeTiff(output, pages))
          warn(`${name} is a BigTIFF, which ImageJ opens through Bio-Formats.`);
      },
      { mustBeNew: settings.existing !== 'replace' },
    );
    if (oneDirectory && !stack.pages.at(-1)!.shift) {
      warn(`${name} is over 4 GB, and so has ImageJ's layout: other programs may see only its first page.`);
    }
  });
}
