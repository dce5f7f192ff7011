import { Stage } from './stage.js';
import { TransportBar } from './transport-bar.js';
import { ViewBar } from './view-bar.js';
import './viewer.css';

export function Viewer() {
  return (
    <section className="viewer" aria-label="Viewer">
      <ViewBar />
      <Stage />
      <TransportBar />
    </section>
  );
}
