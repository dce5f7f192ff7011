import { useEffect, useEffectEvent, useRef, useSyncExternalStore } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';

const darkTheme = matchMedia('(prefers-color-scheme: dark)');

function onThemeChange(listener: () => void): () => void {
  darkTheme.addEventListener('change', listener);
  return () => darkTheme.removeEventListener('change', listener);
}

const INKS = {
  light: { text: '#5c5c5c', grid: '#e4e4e4', lines: ['#1a5fc4', '#a34f00'] },
  dark: { text: '#a8a8a8', grid: '#2e2e2e', lines: ['#7db4ff', '#f5a85a'] },
};

interface PlotProps {
  title: string;
  caption: string;
  /** The names of the lines, where there are two. */
  legend?: [string, string];
  data: uPlot.AlignedData;
  logarithmic?: boolean;
  /** The position along the bottom to mark. */
  marked?: number;
  onSelect?: (index: number) => void;
}

function optionsFor(
  dark: boolean,
  lineCount: number,
  logarithmic: boolean,
): Omit<uPlot.Options, 'width' | 'height'> {
  const ink = INKS[dark ? 'dark' : 'light'];
  const axis = { stroke: ink.text, font: '10px "Inter Variable"', ticks: { show: false }, gap: 4 };
  const powersOfTen = (_plot: uPlot, _axis: number, low: number, high: number) =>
    Array.from({ length: Math.round(Math.log10(high / low)) + 1 }, (_, power) => low * 10 ** power);
  return {
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false } },
    padding: [8, 10, 0, 0],
    scales: {
      x: { time: false, range: (_plot, low, high) => [low - 0.4, high + 0.4] },
      y: logarithmic ? { distr: 3, range: (_plot, low, high) => uPlot.rangeLog(low, high, 10, true) } : {},
    },
    axes: [
      {
        ...axis,
        size: 18,
        space: 28,
        grid: { show: false },
        incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000],
      },
      {
        ...axis,
        size: 38,
        space: 18,
        grid: { stroke: ink.grid, width: 1 },
        values: (_plot, ticks) => ticks.map((tick) => (tick === null ? '' : Number(tick.toPrecision(3)))),
        ...(logarithmic && { splits: powersOfTen }),
      },
    ],
    series: [
      {},
      ...ink.lines
        .slice(0, lineCount)
        .map((stroke) => ({ stroke, width: 1.5, points: { size: 4, fill: stroke } })),
    ],
  };
}

export function Plot({ title, caption, legend, data, logarithmic = false, marked, onSelect }: PlotProps) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const dark = useSyncExternalStore(onThemeChange, () => darkTheme.matches);
  const lineCount = data.length - 1;
  const currentData = useEffectEvent(() => data);
  const select = useEffectEvent((chart: uPlot, x: number) =>
    onSelect?.(chart.posToIdx(x - chart.over.getBoundingClientRect().left)),
  );
  const drawMark = useEffectEvent((chart: uPlot) => {
    if (marked === undefined) return;
    const width = 7 * devicePixelRatio;
    chart.ctx.save();
    chart.ctx.fillStyle = '#80808040';
    chart.ctx.fillRect(
      chart.valToPos(marked, 'x', true) - width / 2,
      chart.bbox.top,
      width,
      chart.bbox.height,
    );
    chart.ctx.restore();
  });

  useEffect(() => {
    const element = box.current!;
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const observer = new ResizeObserver(() => plot.current?.setSize(size()));
    // In a task of its own: together with the table and the other plot, it would hold up the page.
    const timer = setTimeout(() => {
      const hooks = { drawAxes: [(self: uPlot) => drawMark(self)] };
      const chart = new uPlot(
        { ...optionsFor(dark, lineCount, logarithmic), ...size(), hooks },
        currentData(),
        element,
      );
      chart.over.addEventListener('click', (event) => select(chart, event.clientX));
      observer.observe(element);
      plot.current = chart;
    });
    return () => {
      clearTimeout(timer);
      observer.disconnect();
      plot.current?.destroy();
      plot.current = null;
    };
  }, [dark, lineCount, logarithmic]);
  useEffect(() => plot.current?.setData(data), [data, marked]);

  return (
    <figure className="plot" aria-label={title} data-selectable={onSelect !== undefined}>
      <figcaption className="row">
        <strong>{title}</strong>
        <span className="hint grow">{caption}</span>
        {legend?.map((name, index) => (
          <span
            key={name}
            className="hint plot-key"
            style={{ color: INKS[dark ? 'dark' : 'light'].lines[index] }}
          >
            {name}
          </span>
        ))}
      </figcaption>
      <div ref={box} />
    </figure>
  );
}
