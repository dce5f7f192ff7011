import ij.*;
import ij.process.*;
import java.awt.Color;

/** Saves stacks into a folder as ImageJ does: 3 times x 2 slices x 2 channels, and three of 3 pages. */
public class Write {
  static ImagePlus stack(int bits, int channels, int slices, int times) {
    ImagePlus image = IJ.createHyperStack("stack", 70, 66, channels, slices, times, bits);
    for (int page = 1; page <= image.getStackSize(); page++) {
      ImageProcessor pixels = image.getStack().getProcessor(page);
      for (int at = 0; at < pixels.getPixelCount(); at++) pixels.setf(at, (at * 7 + page * 13) % 250);
      image.getStack().setSliceLabel("page " + page, page);
    }
    ij.measure.Calibration scale = image.getCalibration();
    scale.pixelWidth = scale.pixelHeight = 0.25;
    scale.pixelDepth = 1.5;
    scale.frameInterval = 30;
    scale.xOrigin = scale.yOrigin = 20;
    scale.setUnit("micron");
    image.setProperty("Info", "objective = 20\u00d7");
    return image;
  }

  public static void main(String[] folder) {
    ImagePlus plain = stack(16, 2, 2, 3);
    CompositeImage channels = plain.isComposite() ? (CompositeImage) plain : new CompositeImage(plain);
    channels.setMode(IJ.COMPOSITE);
    for (int channel = 1; channel <= 2; channel++) {
      channels.setC(channel);
      channels.setChannelLut(LUT.createLutFromColor(channel == 1 ? Color.cyan : Color.magenta), channel);
      channels.setDisplayRange(10 * channel, 100 * channel);
    }
    channels.setRoi(5, 5, 20, 20);
    IJ.saveAsTiff(channels, folder[0] + "/channels.tif");

    ImagePlus green = stack(8, 1, 1, 3);
    green.setLut(LUT.createLutFromColor(Color.green));
    IJ.saveAsTiff(green, folder[0] + "/green.tif");
    for (int bits : new int[] {8, 16}) {
      ImagePlus inverted = stack(bits, 1, 3, 1);
      inverted.getProcessor().invertLut();
      inverted.getStack().setColorModel(inverted.getProcessor().getColorModel());
      IJ.saveAsTiff(inverted, folder[0] + "/inverted-" + bits + ".tif");
    }
  }
}
