import ij.*;
import ij.process.*;
import java.util.*;

/** Prints a line of JSON for each file: what ImageJ makes of it, or null. */
public class Describe {
  static String describe(ImagePlus image) {
    ImageStack stack = image.getStack();
    List<Double> sums = new ArrayList<>();
    List<String> labels = new ArrayList<>();
    for (int page = 1; page <= stack.getSize(); page++) {
      ImageProcessor pixels = stack.getProcessor(page);
      double sum = 0;
      for (int at = 0; at < pixels.getPixelCount(); at++) {
        float value = pixels instanceof ColorProcessor ? pixels.get(at) & 0xffffff : pixels.getf(at);
        if (!Float.isNaN(value)) sum += (double) value * (at % 251 + 1);
      }
      sums.add(sum);
      labels.add("\"" + Objects.toString(stack.getSliceLabel(page), "").lines().findFirst().orElse("") + "\"");
    }
    LUT[] luts = image.getLuts();
    ij.measure.Calibration scale = image.getCalibration();
    return String.format(
        "{\"size\": %s, \"bits\": %d, \"sums\": %s, \"labels\": %s, \"luts\": %s, \"inverted\": %b, "
            + "\"scale\": [%s, %s, %s, %s, \"%s\"], \"origin\": [%s, %s], \"info\": %d, \"regions\": %b}",
        Arrays.toString(image.getDimensions()), image.getBitDepth(), sums, labels,
        Arrays.stream(luts).map(lut -> List.of(lut.getRGB(255) & 0xffffff, lut.min, lut.max)).toList(),
        image.isInvertedLut(), scale.pixelWidth, scale.pixelHeight, scale.pixelDepth, scale.frameInterval,
        scale.getUnit(), scale.xOrigin, scale.yOrigin, Objects.hashCode(image.getInfoProperty()), image.getRoi() != null);
  }

  public static void main(String[] paths) {
    for (String path : paths) {
      String line;
      try {
        // A virtual stack reads one page at a time, which suits a file of any size.
        line = describe(new java.io.File(path).length() > 1e9 ? IJ.openVirtual(path) : new ij.io.Opener().openImage(path));
      } catch (RuntimeException unreadable) {
        line = "null";
      }
      System.out.println("\n=" + line);
    }
  }
}
