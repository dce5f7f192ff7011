import { TriangleAlert } from 'lucide-react';
import { useRef } from 'react';
import { useVisibleRows } from '../controls/use-visible-rows.js';
import { fixed } from '../controls/wording.js';
import { describeFlag, RESULT_STATUSES } from '../frames/frame-status.js';
import { showFrame } from '../state/selection.js';
import { useView } from '../state/view.js';
import type { ResultRow } from './use-result-rows.js';

const HEADING_HEIGHT = 24;
const ROW_HEIGHT = 38;

const pixels = (value: number) => fixed(value, Math.abs(value) < 100 ? 2 : 0);

const COLUMNS: [heading: string, meaning: string, format: (row: ResultRow) => string][] = [
  ['X', 'Shift of the middle to the right, in pixels', (row) => pixels(row.x)],
  ['Y', 'Shift of the middle downwards, in pixels', (row) => pixels(row.y)],
  ['Angle', 'Rotation, clockwise', (row) => `${fixed(row.degrees, 2)}°`],
  ['Scale', 'Size beside the reference', (row) => fixed(row.scale, 4)],
  ['Error', 'Estimated error, in pixels', (row) => (row.error === null ? '–' : pixels(row.error))],
];

function Row({ row, index, current }: { row: ResultRow; index: number; current: boolean }) {
  const { frame, flag } = row;
  return (
    <tr
      aria-rowindex={index + 2}
      aria-current={current}
      className={flag && RESULT_STATUSES[flag.status][1]}
      title={flag ? `${frame.name}\n${describeFlag(flag)}` : frame.name}
      onClick={() => showFrame(frame.id)}
    >
      <th scope="row">
        <button type="button" className="row" tabIndex={current ? 0 : -1}>
          {row.number}
          {flag && <TriangleAlert aria-label={flag.status} />}
          <span className="frame-name truncate">
            <bdi>{frame.name}</bdi>
          </span>
        </button>
      </th>
      {COLUMNS.map(([heading, , format]) => (
        <td key={heading}>{format(row)}</td>
      ))}
    </tr>
  );
}

export function ResultsTable({ rows }: { rows: ResultRow[] }) {
  const currentId = useView((view) => view.currentId);
  const current = rows.findIndex((row) => row.frame.id === currentId);
  const scroller = useRef<HTMLDivElement>(null);
  const visible = useVisibleRows(scroller, {
    count: rows.length,
    height: ROW_HEIGHT,
    current,
    heading: HEADING_HEIGHT,
  });
  return (
    <div ref={scroller} className="results-table">
      <table className="numeric" aria-label="Results" aria-rowcount={rows.length + 1}>
        <thead>
          <tr aria-rowindex={1}>
            <th scope="col" aria-label="Frame">
              #
            </th>
            {COLUMNS.map(([heading, meaning]) => (
              <th key={heading} scope="col" title={meaning}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          <tr aria-hidden style={{ height: visible.above }} />
          {rows.slice(visible.start, visible.end).map((row, offset) => (
            <Row
              key={row.frame.id}
              row={row}
              index={visible.start + offset}
              current={row.frame.id === currentId}
            />
          ))}
          <tr aria-hidden style={{ height: visible.below }} />
        </tbody>
      </table>
    </div>
  );
}
