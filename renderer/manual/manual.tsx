import Markdown from 'markdown-to-jsx/react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import './manual.css';

const inDocs = <Value,>(files: Record<string, Value>) =>
  new Map(Object.entries(files).map(([path, value]) => [path.replace('../../docs/', ''), value]));

const PAGES = inDocs(
  import.meta.glob<string>('../../docs/*.md', { query: '?raw', import: 'default', eager: true }),
);
const PICTURES = inDocs(
  import.meta.glob<string>('../../docs/**/*.{png,jpg}', { query: '?url', import: 'default', eager: true }),
);
/** The rest is reached by links. */
const CONTENTS = [
  'guide',
  'window',
  'merging',
  'look',
  'colour',
  'rti',
  'local-motion',
  'hyperstacks',
  'files',
  'projects',
  'commands',
]
  .map((name) => `${name}.md`)
  .filter((name) => PAGES.has(name));

const titleOf = (name: string) => /^# (.*)/.exec(PAGES.get(name)!)![1];
/** As GitHub does, by which the pages' links are written. */
const slugify = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w\- ]/g, '')
    .replaceAll(' ', '-');

function Link({ href = '', children, go }: { href?: string; children: ReactNode; go(target: string): void }) {
  const [name = ''] = href.split('#');
  if (name && !PAGES.has(name)) return children;
  return (
    <a
      href={href}
      onClick={(event) => {
        event.preventDefault();
        go(href);
      }}
    >
      {children}
    </a>
  );
}

const Picture = ({ src = '', alt }: { src?: string; alt?: string }) => (
  <img src={PICTURES.get(src)} alt={alt} />
);

/** The pages of the docs, so that there is one manual and it needs no network. */
export default function Manual() {
  const [place, setPlace] = useState({ name: CONTENTS[0]!, heading: '' });
  const article = useRef<HTMLElement>(null);
  const go = (target: string) => {
    const [name, heading = ''] = target.split('#');
    setPlace({ name: name || place.name, heading });
  };
  useEffect(() => {
    article.current!.scrollTop = 0;
    if (place.heading) article.current!.querySelector(`#${CSS.escape(place.heading)}`)?.scrollIntoView();
  }, [place]);
  const overrides = { a: { component: Link, props: { go } }, img: Picture };
  return (
    <div className="manual">
      <nav aria-label="Pages">
        {CONTENTS.map((name) => (
          <button key={name} aria-current={name === place.name && 'page'} onClick={() => go(name)}>
            {titleOf(name)}
          </button>
        ))}
      </nav>
      {/* oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- the keyboard must be able to scroll it */}
      <article ref={article} tabIndex={0}>
        <Markdown options={{ overrides, slugify, disableParsingRawHTML: true }}>
          {PAGES.get(place.name)!.replace(/^(```\w+) .*/gm, '$1')}
        </Markdown>
      </article>
    </div>
  );
}
