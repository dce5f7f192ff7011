// Takes the claim on the project it is given once told to, says whether it got it, and stays until killed.
import { claimProject } from '#out/stack/project/claim.js';

process.on('message', async () => {
  process.send(
    await claimProject(process.argv[2]).then(
      () => 'held',
      (error) => error.message,
    ),
  );
});
process.send('ready');
