/** A picture to begin with: ridges under an evening sky. */
export function paintLandscape(width, height) {
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d');
  const sky = context.createLinearGradient(0, 0, 0, 0.6 * height);
  sky.addColorStop(0, '#27508f');
  sky.addColorStop(1, '#ffb36b');
  context.fillStyle = sky;
  context.fillRect(0, 0, width, height);
  context.fillStyle = '#fff3c9';
  context.arc(0.7 * width, 0.36 * height, 0.09 * height, 0, 2 * Math.PI);
  context.fill();

  for (const [ridge, colour] of ['#8a6f9c', '#55598a', '#2f4a63', '#17352f'].entries()) {
    context.beginPath();
    context.moveTo(0, height);
    for (let x = 0; x <= width; x++) {
      const waves = [130, 47, 17, 5].map(
        (length) => 0.3 * length * Math.sin(x / length + 2 * ridge * length),
      );
      context.lineTo(x, (0.48 + 0.13 * ridge) * height + waves.reduce((a, b) => a + b));
    }
    context.lineTo(width, height);
    context.fillStyle = colour;
    context.fill();
  }
  return canvas;
}
