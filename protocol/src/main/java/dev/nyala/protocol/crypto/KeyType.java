package dev.nyala.protocol.crypto;

import dev.nyala.protocol.codec.ByteReader;

/** The families of keys and signatures, named as in their text forms. */
public enum KeyType {
  /** ECDSA on secp256k1. */
  K1(0),
  /** ECDSA on NIST P-256. */
  R1(1),
  /** WebAuthn assertions, signed on NIST P-256. */
  WA(2);

  private static final KeyType[] BY_INDEX = values();

  private final int index;

  KeyType(int index) {
    this.index = index;
  }

  /** Returns the variant index on the wire, which a chain compares with its supported types. */
  public int index() {
    return index;
  }

  static KeyType read(ByteReader in) {
    return BY_INDEX[in.readVariantIndex(BY_INDEX.length)];
  }
}
