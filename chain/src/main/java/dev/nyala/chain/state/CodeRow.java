package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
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

  public CodeRow withCodeRefCount(long codeRefCount) {
    return new CodeRow(id, codeHash, code, codeRefCount, firstBlockUsed, vmType, vmVersion);
  }
}
