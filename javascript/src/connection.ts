import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';
import type { APIProvider, APIResponse } from '@wharfkit/antelope';
import type { NodeProcess } from './process';

interface Refusal {
  error: { details: { message: string }[] };
}

/** Requests to one chain, over connections that stay open. */
export class Connection implements APIProvider {
  private readonly agent = new Agent({ keepAlive: true, timeout: 60_000 });

  constructor(readonly url: string, private readonly node: NodeProcess) {}

  /** Resolves to a route's answer. A refusal is a mistake in the test, and rejects. */
  async post<T>(route: string, params?: object): Promise<T> {
    const reply = await this.call({ path: `/v1/${route}`, params });
    if (reply.status >= 300) {
      throw new Error(`${route}: ${(reply.json as Refusal).error.details.map(({ message }) => message).join('\n')}`);
    }
    return reply.json as T;
  }

  async call({ path, params }: { path: string; params?: unknown }): Promise<APIResponse> {
    try {
      return await new Promise((resolve, reject) => {
        request(this.url + path, { method: 'POST', agent: this.agent }, (reply) => {
          text(reply).then((body) => {
            resolve({ status: reply.statusCode ?? 0, headers: reply.headers as Record<string, string>, text: body, json: JSON.parse(body) as unknown });
          }).catch(reject);
        }).on('error', reject).end(JSON.stringify(params, (_, value: unknown) => (typeof value === 'bigint' ? value.toString() : value)));
      });
    } catch (failure) {
      throw await this.node.explain(failure);
    }
  }

  close(): void {
    this.agent.destroy();
  }
}
