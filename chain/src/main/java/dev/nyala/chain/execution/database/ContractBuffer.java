package dev.nyala.chain.execution.database;

import dev.nyala.protocol.Bytes;

/** Bytes in a contract's memory. They can exceed the heap, so check the length before copying. */
public interface ContractBuffer {
  int length();

  /** Returns a copy. */
  Bytes toBytes();

  /** Copies the bytes to the start of an array. */
  void copyTo(byte[] target);
}
