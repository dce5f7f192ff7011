import { useApp } from '../state/app.js';
import { useView } from '../state/view.js';
import { currentPlacement, useViewport } from './camera.js';
import { paint } from './paint.js';
import { PictureLoader } from './picture-loader.js';
import { NOTHING, planPictures } from './plan.js';
import { createPlayback } from './playback.js';

/** Keeps the canvas showing the current view, outside React, until the returned function is called. */
export function runCanvas(canvas: HTMLCanvasElement): () => void {
  const play = createPlayback();
  let refresh = 0;
  let stale = false;
  let painted: unknown[] = [];
  let subjectDrawn = false;

  const draw = () => {
    const placement = currentPlacement();
    const { split, lighting } = useView.getState();
    // Backdrops show only while a picture is awaited.
    const panes = loader.settled ? loader.panes.map(({ detail }) => ({ detail })) : loader.panes;
    // Without a GPU, painting the same again would cost a job a good part of a core.
    const scene = [
      JSON.stringify([placement, split, lighting]),
      ...panes.flatMap((pane) => Object.values(pane)),
    ];
    if (scene.length !== painted.length || scene.some((part, index) => part !== painted[index])) {
      if (placement) paint(canvas, panes, placement, split);
      else canvas.getContext('2d')!.reset();
    }
    painted = scene;
    canvas.ariaBusy = String(!loader.settled);
    subjectDrawn = loader.showsSubject;
    stale = false;
  };
  const onRefresh = (now: number) => {
    const { playing } = useView.getState();
    // First, so that a paint that throws does not keep later ones from being asked for.
    refresh = playing ? requestAnimationFrame(onRefresh) : 0;
    if (playing) play(now, subjectDrawn && loader.showsSubject);
    if (stale) draw();
  };
  const loader = new PictureLoader(() => {
    stale = true;
    canvas.ariaBusy = 'true';
    refresh ||= requestAnimationFrame(onRefresh);
  });
  const replan = () => {
    const placement = currentPlacement();
    loader.follow(placement ? planPictures(useApp.getState(), useView.getState(), placement) : NOTHING);
  };

  const observer = new ResizeObserver(([entry]) => {
    const { inlineSize: width, blockSize: height } = entry!.devicePixelContentBoxSize[0]!;
    useViewport.setState({
      width: Math.max(1, width),
      height: Math.max(1, height),
      density: devicePixelRatio,
    });
    // At once, or the old picture would be shown stretched for a refresh.
    draw();
  });
  observer.observe(canvas, { box: 'device-pixel-content-box' });
  const subscriptions = [
    useView.subscribe(replan),
    useViewport.subscribe(replan),
    useApp.subscribe((app, before) => {
      const changed =
        app.frames !== before.frames ||
        app.settings.plainPages !== before.settings.plainPages ||
        app.alignment !== before.alignment ||
        app.merge !== before.merge ||
        app.merged !== before.merged ||
        app.reference !== before.reference;
      if (changed || app.job?.status !== before.job?.status) replan();
    }),
  ];

  return () => {
    observer.disconnect();
    for (const unsubscribe of subscriptions) unsubscribe();
    loader.close();
    cancelAnimationFrame(refresh);
  };
}
