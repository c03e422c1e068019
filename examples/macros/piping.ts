// A macro is an Observable once `context.execute` has it, so any RxJS operator applies.
import { catchError, concatMap, lastValueFrom, map, of, tap } from 'rxjs';
import { parallel, pipeline, type Context } from 'rxlegs';

class Split {
  execute(line: string) {
    if (line.trim() === '') throw new Error('the line is empty');
    return line.split(' ');
  }
}

class CountWords {
  execute(words: string[]) {
    return words.length;
  }
}

class FindLongest {
  async execute(words: string[]) {
    return words.reduce((longest, word) => (word.length > longest.length ? word : longest));
  }
}

const Analyse = pipeline(Split, parallel(CountWords, FindLongest));

export function analyseLines(context: Context) {
  return lastValueFrom(
    of('signals drive commands', '', 'a macro is only a command').pipe(
      concatMap((line) =>
        context.execute(Analyse, line).pipe(
          map(([count, longest]) => `${count} words, the longest is "${longest}"`),
          catchError((error: Error) => of(`skipped: ${error.message}`)),
        ),
      ),
      tap((summary) => console.log(`  ${summary}`)),
    ),
  );
}
