package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A contract's WebAssembly, stored once for all the accounts that run it. */
public record CodeRow(
    long id,
    Digest codeHash,
    Bytes code,
    long codeRefCount,
    long firstBlockUsed,
    int vmType,
    int vmVersion)
    implements Packable {

  public static final int INHERITED_KEY_BYTES = Long.BYTES + Digest.SIZE;

  public static CodeRow read(long id, ByteReader in) {
    return new CodeRow(
        id,
        in.readDigest(),
        in.readBytes(),
        in.readUint64(),
        in.readUint32(),
        in.readUint8(),
        in.readUint8());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(codeHash)
        .writeBytes(code)
        .writeUint64(codeRefCount)
        .writeUint32(firstBlockUsed)
        .writeUint8(vmType)
        .writeUint8(vmVersion);
  }

  /** The hash is the whole key, since setcode accepts only VM type 0, version 0. */
  public static Key key(Digest codeHash) {
    return Keys.of(codeHash);
  }

  /**
   * Where a fork has the code that an account runs on its source. No API finds code by its hash, or
   * tells how many accounts run it.
   */
  public static Key inheritedKey(AccountMetadataRow account) {
    return Keys.of(account.name().bits(), account.codeHash());
  }

  /** The code of an account that has some. */
  public static CodeRow of(StateReader state, AccountMetadataRow account) {
    CodeRow row = state.get(Tables.CODE, key(account.codeHash()));
    return row != null ? row : state.require(Tables.CODE, inheritedKey(account));
  }

  public CodeRow withCodeRefCount(long codeRefCount) {
    return new CodeRow(id, codeHash, code, codeRefCount, firstBlockUsed, vmType, vmVersion);
  }
}
