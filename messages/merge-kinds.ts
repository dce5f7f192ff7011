// What each kind of merge takes and gives. Everything but its mathematics and its wording follows from this.
import { type Look, LOOK_SETTINGS } from './look.js';

/** The first extension is the usual one. */
export const PRODUCT_FORMATS = {
  tiff: { title: 'TIFF', extensions: ['tif', 'tiff'] },
  jpeg: { title: 'JPEG', extensions: ['jpg', 'jpeg'] },
  png: { title: 'PNG', extensions: ['png'] },
  webp: { title: 'WebP', extensions: ['webp'] },
  dng: { title: 'DNG, for a RAW developer', extensions: ['dng'] },
  exr: { title: 'OpenEXR', extensions: ['exr'] },
  hdr: { title: 'Radiance HDR', extensions: ['hdr'] },
  ptm: { title: 'Polynomial Texture Map', extensions: ['ptm'] },
};

export type ProductFormat = keyof typeof PRODUCT_FORMATS;
export type ProductName = 'picture' | 'depthMap' | 'albedo' | 'height';
export type Bits = 8 | 16 | 32;

/** One file that a merge can give. */
export interface Product {
  /** Messages call it this. */
  what: string;
  /** A `photograph` and `light` have the frames' colours and metadata. A `map` is data, and has neither. */
  nature: 'photograph' | 'light' | 'map';
  /** Each format's bits for a sample, the deepest last. The window proposes the first format. */
  formats: Partial<Record<ProductFormat, Bits[]>>;
  /** Light also goes into these formats, as an ordinary picture. One that is in both lists needs its bits named. */
  toneMapped?: Product['formats'];
  /** A map has so many channels, and by default so many bits. */
  channels?: 1 | 3;
  bits?: Bits;
  /** The method renders these further parts of its file. */
  parts?: string[];
  /** The method renders slopes, which are integrated over the whole picture. */
  isOfSlopes?: boolean;
}

/**
 * - `own`: the values as the frames hold them.
 * - `perceptual`: the same, but RAW is developed, so that its dark parts count as they would for the eye.
 * - `display`: values as a screen shows them.
 * - `response`: the same, but on a curve that is undone exactly where the frames tell light.
 * - `light`: any values, with the table that turns them into light.
 */
export type WantedValues = 'own' | 'perceptual' | 'display' | 'response' | 'light';

/** These are the settings and inputs that only some kinds heed. */
export type KindSetting =
  'method' | 'deghost' | 'ev' | 'linear' | 'reject' | 'lights' | 'sphere' | 'gainMap' | keyof Look;

interface Kind {
  settings: KindSetting[];
  values: WantedValues;
  products: { picture: Product } & Partial<Record<ProductName, Product>>;
  /** Only this kind of stack will do. */
  stack?: 'focus' | 'bracket' | 'light';
  /** It is aligned by this motion, unless the user names another. */
  model?: 'similarity';
  /** It looks through a specimen. The other kinds lessen noise, and so go along time if there is any. */
  isAlongSlices?: boolean;
  /** The window shows this kind in its place. */
  shownAs?: 'normals';
}

const PICTURE_FORMATS: Product['formats'] = { png: [8, 16], tiff: [8, 16, 32], jpeg: [8], webp: [8] };

const picture: Product = {
  what: 'this picture',
  nature: 'photograph',
  formats: { ...PICTURE_FORMATS, dng: [16] },
};
const mapOf = (what: string, channels: 1 | 3): Product => ({
  what,
  nature: 'map',
  formats: PICTURE_FORMATS,
  channels,
  bits: 16,
});
const statistic: Kind = { settings: [], values: 'own', products: { picture } };

const KINDS = {
  focus: {
    settings: ['method'],
    values: 'perceptual',
    products: { picture, depthMap: mapOf('a depth map', 1) },
    stack: 'focus',
    // A lens only magnifies as it focuses, and blurred frames support no more freedom than that.
    model: 'similarity',
    isAlongSlices: true,
  },
  exposure: {
    settings: ['deghost', 'linear', ...LOOK_SETTINGS],
    values: 'display',
    products: { picture },
    stack: 'bracket',
  },
  radiance: {
    settings: ['deghost', 'ev', 'linear', 'gainMap', ...LOOK_SETTINGS],
    values: 'response',
    products: {
      picture: {
        what: 'radiance',
        nature: 'light',
        formats: { exr: [16, 32], tiff: [32], hdr: [32], dng: [16, 32] },
        toneMapped: { jpeg: [8], png: [8, 16], tiff: [8, 16], webp: [8] },
      },
    },
    stack: 'bracket',
  },
  mean: { ...statistic, settings: ['reject'] },
  median: statistic,
  max: { ...statistic, isAlongSlices: true },
  min: { ...statistic, isAlongSlices: true },
  normals: {
    settings: ['linear', 'lights', 'sphere'],
    values: 'light',
    products: {
      picture: mapOf('normals', 3),
      albedo: picture,
      height: { ...mapOf('heights', 1), formats: { tiff: [16, 32], png: [16] }, bits: 32, isOfSlopes: true },
    },
    stack: 'light',
  },
  ptm: {
    settings: ['linear', 'lights', 'sphere'],
    values: 'display',
    products: { picture: { ...mapOf('a PTM', 3), formats: { ptm: [8] }, parts: ['quadratic', 'linear'] } },
    stack: 'light',
    shownAs: 'normals',
  },
} satisfies Record<string, Kind>;

export type MergeKind = keyof typeof KINDS;

export const MERGE_KINDS = Object.keys(KINDS) as MergeKind[];

export const declarationOf = (kind: MergeKind): Kind => KINDS[kind];
export const isBracket = (kind: MergeKind) => declarationOf(kind).stack === 'bracket';
export const takesLook = (kind: MergeKind) => LOOK_SETTINGS.some((name) => heeds(kind, name));
export const needsLights = (kind: MergeKind) => heeds(kind, 'lights');

/** Whether a kind takes this setting, or gives this further product. */
export function heeds(kind: MergeKind, name: string): boolean {
  const { settings, products } = declarationOf(kind);
  return settings.some((setting) => setting === name) || Object.hasOwn(products, name);
}

/** Finds the first given setting that is for other kinds than this, with a clause that names them. */
export function misplacedSetting(kind: MergeKind, given: object) {
  for (const [name, value] of Object.entries(given)) {
    const kinds = MERGE_KINDS.filter((each) => heeds(each, name));
    if (value !== undefined && value !== false && kinds.length > 0 && !kinds.includes(kind))
      return { name, cause: `is for ${kinds.join(' and ')}, not for ${kind}` };
  }
  return undefined;
}

export const formatsOf = ({ formats, toneMapped }: Product) =>
  Object.keys({ ...formats, ...toneMapped }) as ProductFormat[];

/** Gives the product as a file of this format and these bits holds it: light that is tone-mapped is a photograph. */
export function productAs(
  product: Product,
  format: ProductFormat,
  bits?: Bits,
): Product & { isToneMapped: boolean } {
  const { formats, toneMapped = {} } = product;
  const isToneMapped = formats[format]
    ? toneMapped[format]?.some((each) => each === bits)
    : toneMapped[format];
  return isToneMapped
    ? { ...product, nature: 'photograph', formats: toneMapped, isToneMapped: true }
    : { ...product, isToneMapped: false };
}

/** Gives the format that a file's extension names, if any. */
export function formatOfFile(path: string): ProductFormat | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1]!.toLowerCase() ?? '';
  return (Object.keys(PRODUCT_FORMATS) as ProductFormat[]).find((format) =>
    PRODUCT_FORMATS[format].extensions.includes(extension),
  );
}

/** A picture that the user has not named is a TIFF, unless a photograph is wanted in another format. */
export function usualFileName(kind: MergeKind, wanted: ProductFormat = 'tiff'): string {
  const product = declarationOf(kind).products.picture;
  const format =
    product.nature === 'photograph' ? wanted : product.formats.tiff ? 'tiff' : formatsOf(product)[0]!;
  return `${kind}.${PRODUCT_FORMATS[format].extensions[0]}`;
}
