// Aligns files, or only decodes one channel of each with sharp, and prints the process's peak memory.
import { availableParallelism } from 'node:os';

const [kind, ...files] = process.argv.slice(2);
let matrices;
if (kind === 'align') {
  const { align } = await import('stillstack');
  matrices = (await align(files)).frames.map(({ matrix }) => matrix);
} else {
  const { default: sharp } = await import('sharp');
  const lane = async () => {
    while (files.length > 0) await sharp(files.pop()).extractChannel('green').raw().toBuffer();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
}
console.log(JSON.stringify({ matrices, megabytes: process.resourceUsage().maxRSS / 1024 }));
