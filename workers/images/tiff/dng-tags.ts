export const DNG_TAG = {
  backwardVersion: 50707,
  uniqueCameraModel: 50708,
  blackLevel: 50714,
  whiteLevel: 50717,
  colourMatrix1: 50721,
  asShotNeutral: 50728,
  baselineExposure: 50730,
  linearResponseLimit: 50734,
  calibrationIlluminant1: 50778,
} as const;

/** These describe the camera, and hold whatever its number of colours. */
export const CAMERA_TAGS = [
  DNG_TAG.uniqueCameraModel,
  50709, // LocalizedCameraModel
  DNG_TAG.baselineExposure,
  50731, // BaselineNoise
  50732, // BaselineSharpness
  DNG_TAG.linearResponseLimit,
  50735, // CameraSerialNumber
  50736, // LensInfo
  50739, // ShadowScale
  50879, // ColorimetricReference
];

/** These are bytes that hold a short and then longs, in their file's byte order. */
export const ILLUMINANT_DATA_TAGS = [52533, 52534, 52535];

/** These say what the sensor's colours mean, which demosaicing and turning do not change. */
export const COLOUR_TAGS = [
  [DNG_TAG.calibrationIlluminant1, 50779, 52529],
  ILLUMINANT_DATA_TAGS,
  [DNG_TAG.colourMatrix1, 50722, 52531],
  [50964, 50965, 52532], // ForwardMatrix1 to 3
  [50723, 50724, 52530], // CameraCalibration1 to 3
  [50931, 50932], // CameraCalibrationSignature, ProfileCalibrationSignature
  [50727], // AnalogBalance
  [50831, 50832, 50833, 50834], // AsShotICCProfile and CurrentICCProfile, each with its matrix
  [50934, 50936, 50941, 50942], // AsShotProfileName, ProfileName, ProfileEmbedPolicy, ProfileCopyright
  [50937, 50938, 50939, 52537, 51107], // ProfileHueSatMapDims, Data1 to 3 and Encoding
  [50981, 50982, 51108], // ProfileLookTableDims, Data and Encoding
  [50940, 51109, 51110], // ProfileToneCurve, BaselineExposureOffset, DefaultBlackRender
].flat();

/** These are tied to the old file's pixels, offsets or byte order, and nothing here applies them. */
export const UNCARRIED_TAGS = [
  { tags: [51008, 51009, 51022], what: "the DNG's lens and sensor corrections (opcode lists)" },
  { tags: [52525, 52544], what: "the DNG's local tone mapping (gain table)" },
  { tags: [52543], what: "the DNG's RGB tables" },
  { tags: [50933], what: "the DNG's extra camera profiles" },
];
