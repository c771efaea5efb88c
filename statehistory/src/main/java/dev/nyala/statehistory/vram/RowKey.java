package dev.nyala.statehistory.vram;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.math.BigInteger;

/** A row's scope, and its primary key of 64, 128 or 256 bits. */
public record RowKey(Name scope, BigInteger number, long bits) {
  public RowKey {
    if (bits != 64 && bits != 128 && bits != 256) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because("a key has 64, 128 or 256 bits, not " + bits);
    }
    if (number.signum() < 0 || number.bitLength() > bits) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because("the key is no number of " + bits + " bits");
    }
  }

  int words() {
    return (int) bits / Long.SIZE;
  }
}
