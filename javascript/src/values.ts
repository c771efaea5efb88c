import {
  Asset, Int, Name, type NameType, PermissionLevel, type PermissionLevelType, TimePoint, type TimePointSec, UInt64,
} from '@wharfkit/antelope';

/** `alice@owner`, or `alice` for her active permission. No key is needed. */
export type Signer = NameType | PermissionLevelType;

/** An action whose data is not yet packed. WharfKit's `Action` and `AnyAction` fit too. */
export interface Call {
  account: NameType;
  name: NameType;
  authorization: Signer[];
  /** An object, an array of the fields in order, a WharfKit struct, or packed `Bytes`. */
  data: unknown;
}

/**
 * A scope or a primary key: a number, a name or a symbol code. Text of digits alone is a number, so
 * give such a name as a `Name`.
 */
export type Key = string | number | bigint | Int | Name | Asset.SymbolCode;

/** A row as plain JSON. Name a type of your own to have it checked. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- As JSON.parse: a test reads any field.
export type Row = Record<string, any>;

/** Text without a zone is in UTC, as on the chain. */
export type Time = Date | string | TimePoint | TimePointSec;

/** A key as the decimal number that it is. */
export function keyText(key: Key): string {
  const text = key.toString();
  if (/^[A-Z]{1,7}$/.test(text)) return Asset.SymbolCode.from(text).value.toString();
  if (typeof key === 'number' && !Number.isSafeInteger(key)) throw new RangeError(`${key} is no exact key. Give a bigint or text.`);
  return (/^\d+$/.test(text) && !isName(key) ? UInt64.from(text) : nameOf(text).value).toString();
}

/** By the type's name, since a test may have loaded another copy of WharfKit. */
function isName(key: Key): boolean {
  return (key.constructor as { abiName?: string }).abiName === 'name';
}

/** WharfKit turns any text into some name, which would hide a typing mistake. */
export function nameOf(given: NameType): Name {
  const name = Name.from(given);
  if (typeof given === 'string' && name.toString() !== given) {
    throw new RangeError(`${JSON.stringify(given)} is no name. Use up to 12 of a-z, 1-5 and dots.`);
  }
  return name;
}

export function permissionOf(signer: Signer): PermissionLevel {
  if (typeof signer === 'object' && 'actor' in signer) return PermissionLevel.from(signer);
  const [actor = '', permission = 'active'] = (typeof signer === 'string' ? signer : Name.from(signer).toString()).split('@');
  return PermissionLevel.from({ actor: nameOf(actor), permission: nameOf(permission) });
}

export function timeText(time: Time): string {
  const isZoned = typeof time === 'string' && /(Z|[+-]\d\d:\d\d)$/.test(time);
  return TimePoint.from(isZoned ? new Date(time) : time).toString();
}
