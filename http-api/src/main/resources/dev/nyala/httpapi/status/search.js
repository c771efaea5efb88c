// Works out what a typed text stands for.
import { account } from './accounts.js';
import { instead, NotFound, notFound } from './api.js';
import { block, transaction } from './blocks.js';

const NAME = /^(?=.{1,12}$|.{12}[a-j1-5]$)[a-z1-5.]*[a-z1-5]$/;
const BLOCK_NUMBER = /^#?(\d{1,20}|\d{1,3}([,.'_\s]\d{3})+)$/;
const ID_DIGITS = 64;
const MAX_NAME_LENGTH = 13;

/** The look-ups that a text may mean, likeliest first: 12345 is a number and a name. */
function readings(text) {
  const hex = text.replace(/^0x/, '');
  const isHex = /^[0-9a-f]{8,64}$/.test(hex);
  return [
    BLOCK_NUMBER.test(text) && (() => block(text.replace(/\D/g, ''))),
    NAME.test(text) && (() => account(text)),
    isHex && (() => transaction(hex)),
    isHex && hex.length === ID_DIGITS && (() => block(hex)),
  ].filter(Boolean);
}

function mistakeIn(text) {
  if (text.length > MAX_NAME_LENGTH) {
    const wrong = text.match(/[^0-9a-f]/u);
    return wrong ? `This is too long for an account, and no id: character ${wrong.index + 1} is "${wrong[0]}", and an id has only 0-9 and a-f.`
      : `An id has ${ID_DIGITS} digits, and this has ${text.length}.`;
  }
  return /^[0-9a-f]+$/.test(text) ? 'This is no account. To find a transaction, give at least the first 8 digits of its id.'
    : 'This is no block number, id or account. An account\'s name has up to 12 of a-z, 1-5 and dots, and ends in no dot.';
}

export async function search(query) {
  const text = query.trim().toLowerCase();
  const reasons = [];
  for (const reading of readings(text)) {
    const view = await reading().catch(instead((error) => void reasons.push(error.message), NotFound));
    if (view) return view;
  }
  if (reasons.length > 0 && text.length > ID_DIGITS / 2 && text.length < ID_DIGITS) reasons.push(mistakeIn(text));
  return notFound(reasons.join(' ') || mistakeIn(text));
}
