import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { Socket } from 'node:net';
import { Name, type NameType } from '@wharfkit/antelope';
import { type Time, timeText } from './values';

export interface StartOptions {
  /** The accounts that begin with 1000000.0000 SYS. By default alice, bob, carol, dave and erin. */
  accounts?: NameType[];
  /** When a new chain begins. By default 1 January 2030. */
  time?: Time;
  /** Goes on from a snapshot's file, which has to fit in the heap. */
  snapshot?: string;
  /**
   * Goes on from a running chain, whose state is fetched as it is needed. `block` needs a Nyala that keeps past
   * state. With a `cache` folder, later runs start from the same block and need no source. `uniqueRows` vouches that
   * no two rows of an indexed table have the same bytes, so that a nodeos is not asked for the whole table.
   */
  fork?: string | { url: string; block?: number; cache?: string; uniqueRows?: boolean };
  /** The `nyala` command. By default the variable NYALA, or else the one on the PATH. */
  command?: string;
  /** Further arguments of `nyala dev`. */
  args?: string[];
  /** Shows the chain's output, which has each transaction. By default, if NYALA_VERBOSE is set. */
  verbose?: boolean;
}

/** The end of the output is kept, to explain an exit. */
const KEPT_OUTPUT = 16_384;

function argumentsFor({ accounts, time, snapshot, fork, args = [] }: StartOptions): string[] {
  const source = typeof fork === 'string' ? { url: fork } : fork;
  const flags = {
    'http-server-address': args.some((arg) => arg.startsWith('--http-server-address')) ? undefined : '127.0.0.1:0',
    'accounts': accounts?.map((account) => Name.from(account).toString()).join(),
    'start-time': time === undefined ? undefined : timeText(time),
    snapshot,
    'fork': source?.url,
    'fork-block': source?.block,
    'fork-cache': source?.cache,
  };
  const given = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}=${value}`]));
  return ['dev', '--in-memory', '--stop-with-input', ...given, ...(source?.uniqueRows ? ['--fork-unique-rows'] : []), ...args];
}

/** A running `nyala dev --in-memory`. It never outlives this process, and never keeps it alive. */
export class NodeProcess {
  /** Resolves to the API's address once the chain is ready. */
  readonly url: Promise<string>;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<Error>;
  private ending: Error | undefined;
  private output = '';
  private isStopping = false;

  constructor(options: StartOptions) {
    const command = options.command ?? process.env.NYALA ?? 'nyala';
    this.child = spawn(command, argumentsFor(options));
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        this.output = (this.output + text).slice(-KEPT_OUTPUT);
        if (options.verbose ?? process.env.NYALA_VERBOSE) process.stderr.write(text);
      });
    }
    this.ended = new Promise<Error>((resolve) => {
      this.child.on('error', ({ message }) => {
        // The error itself lists the arguments, and a fork's URL may hold an API key.
        resolve(new Error(`Cannot run ${command} (${message}). Install Nyala, or set NYALA to its command.`));
      });
      this.child.on('close', (status, signal) => {
        resolve(new Error(this.isStopping ? 'This chain has been stopped.' : `nyala dev ended with ${signal ?? `status ${status ?? 0}`}:\n${this.output}`));
      });
    }).then((ending) => (this.ending = ending));
    this.url = new Promise((resolve, reject) => {
      const look = () => {
        const url = /^ {2}API +(\S+)$[^]*^Ready/m.exec(this.output)?.[1];
        if (url === undefined) return;
        this.child.stdout.off('data', look);
        this.holdThisProcess(false);
        resolve(url);
      };
      this.child.stdout.on('data', look);
      void this.ended.then(reject);
    });
  }

  /** Why a request got no answer: the process's end, if that comes within a moment. */
  async explain(failure: unknown): Promise<unknown> {
    if (this.ending) return this.ending;
    return Promise.race([this.ended, new Promise((resolve) => setTimeout(resolve, 1000, failure))]);
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    this.holdThisProcess(true);
    // Unlike a signal, this also reaches a node that a script or a container runs.
    this.child.stdin.destroy();
    await this.ended;
  }

  private holdThisProcess(holds: boolean): void {
    const pipes = this.child.stdio.filter((pipe) => pipe instanceof Socket);
    for (const handle of [this.child, ...pipes]) handle[holds ? 'ref' : 'unref']();
  }
}
