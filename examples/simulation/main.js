// Runs a simulation at 100 steps a second, pauses it and stops it: node examples/simulation/main.js
import { defineModule, isStopped, spawn } from 'stillstack/threads';

const tasks = defineModule(new URL('./tasks.js', import.meta.url));

function show(seconds, height) {
  console.log(`${seconds.toFixed(1)} s: ${height.toFixed(2)} m`);
  if (seconds === 0.4) {
    console.log('Pausing');
    simulation.pause();
    setTimeout(() => simulation.resume(), 300);
  }
  if (seconds === 1) simulation.stop();
}

const simulation = spawn(tasks.bounce, [2, show]);
try {
  await simulation;
} catch (error) {
  if (!isStopped(error)) throw error;
  console.log('Stopped');
}
