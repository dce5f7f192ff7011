import { useEffect, useState } from 'react';
import type { Answers, Question } from '../../messages/inspect.js';

const underWay = new Map<Question['about'], Promise<unknown>>();

/**
 * The latest answer to a question, asked once it has stood for `restMs`. Since each can take a decoding, there is only
 * one of a kind under way, and those that are overtaken meanwhile are dropped. It is asked again when `revision` changes.
 */
export function useAnswer<Asked extends Question>(
  question: Asked | null,
  restMs: number,
  revision?: unknown,
) {
  const [latest, setLatest] = useState<{ asked: Asked; answer: Answers[Asked['about']] | null }>();
  const key = JSON.stringify([question, revision]);
  useEffect(() => {
    const [asked] = JSON.parse(key) as [Asked | null];
    if (!asked) return;
    let isWanted = true;
    const ask = async () => {
      if (isWanted) setLatest({ asked, answer: await window.stillstack.inspect(asked) });
    };
    const timer = setTimeout(
      () => underWay.set(asked.about, Promise.resolve(underWay.get(asked.about)).then(ask, ask)),
      restMs,
    );
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [key, restMs]);
  return question ? latest : undefined;
}
