// Calls to the node that served the page.

const API = new URL('../v1/', import.meta.url);
const TIMEOUT_MILLIS = 10000;
const NAMES_OF_ABSENCE = ['unknown_block_exception', 'account_query_exception', 'tx_not_found'];

/** What was asked for does not exist, or cannot. Any other error is a failure, which may pass. */
export class NotFound extends Error {}

/** The node does not serve this route. */
export class NotServed extends Error {}

/** `route` is under /v1/, or climbs out of it. */
export async function call(route, body) {
  const path = new URL(route, 'http://node/v1/').pathname;
  const request = { method: 'POST', body: body && JSON.stringify(body), signal: AbortSignal.timeout(TIMEOUT_MILLIS) };
  const response = await fetch(new URL(route, API), request).catch((error) => {
    throw new Error(error.name === 'TimeoutError' ? `The node gave no answer in ${TIMEOUT_MILLIS / 1000} seconds.` : 'The node does not answer.');
  });
  // A proxy's error page is no JSON.
  const reply = await response.json().catch(() => null);
  if (response.ok && reply) return reply;
  const detail = reply?.error?.details?.[0]?.message ?? reply?.message ?? response.statusText;
  if (detail === 'Unknown Endpoint') throw new NotServed(`This address does not serve ${path}. Switch its plugin on.`);
  if (reply && (response.status === 404 || NAMES_OF_ABSENCE.includes(reply.error?.name))) throw new NotFound(detail);
  throw new Error(`${path} answered ${response.status}: ${detail}`);
}

/** For `catch`: gives `fallback()` after an error of one of these kinds. */
export const instead = (fallback, ...kinds) => (error) => (kinds.some((kind) => error instanceof kind) ? fallback(error) : Promise.reject(error));

export function notFound(message) {
  throw new NotFound(message);
}
