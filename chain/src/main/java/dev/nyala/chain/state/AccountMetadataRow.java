package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import org.jspecify.annotations.Nullable;

/** The part of an account that actions read and rewrite. A zero hash means no code. */
public record AccountMetadataRow(
    Name name,
    long recvSequence,
    long authSequence,
    long codeSequence,
    long abiSequence,
    Digest codeHash,
    TimePoint lastCodeUpdate,
    long flags,
    int vmType,
    int vmVersion)
    implements Packable {
  private static final long PRIVILEGED = 1;

  public static AccountMetadataRow read(ByteReader in) {
    return new AccountMetadataRow(
        in.readName(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readDigest(),
        in.readTimePoint(),
        in.readUint32(),
        in.readUint8(),
        in.readUint8());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(name)
        .writeUint64(recvSequence)
        .writeUint64(authSequence)
        .writeUint64(codeSequence)
        .writeUint64(abiSequence)
        .writeDigest(codeHash)
        .writeTimePoint(lastCodeUpdate)
        .writeUint32(flags)
        .writeUint8(vmType)
        .writeUint8(vmVersion);
  }

  public static Key key(Name name) {
    return Key.of(name.bits());
  }

  public static @Nullable AccountMetadataRow find(StateReader state, Name name) {
    return state.get(Tables.ACCOUNT_METADATA, key(name));
  }

  /** nodeos has no error of its own for an account that is missing here. */
  public static AccountMetadataRow require(StateReader state, Name name) {
    AccountMetadataRow row = find(state, name);
    if (row == null) {
      throw ErrorCode.STD.because("account '" + name + "' does not exist");
    }
    return row;
  }

  public static AccountMetadataRow ofNewAccount(Name name) {
    return new AccountMetadataRow(name, 0, 0, 0, 0, Digest.ZERO, TimePoint.EPOCH, 0, 0, 0);
  }

  public boolean isPrivileged() {
    return (flags & PRIVILEGED) != 0;
  }

  public boolean hasCode() {
    return !codeHash.isZero();
  }

  public AccountMetadataRow withSequences(long recvSequence, long authSequence) {
    return new AccountMetadataRow(
        name,
        recvSequence,
        authSequence,
        codeSequence,
        abiSequence,
        codeHash,
        lastCodeUpdate,
        flags,
        vmType,
        vmVersion);
  }

  public AccountMetadataRow withPrivileged(boolean privileged) {
    return new AccountMetadataRow(
        name,
        recvSequence,
        authSequence,
        codeSequence,
        abiSequence,
        codeHash,
        lastCodeUpdate,
        privileged ? flags | PRIVILEGED : flags & ~PRIVILEGED,
        vmType,
        vmVersion);
  }

  public AccountMetadataRow afterSetCode(Digest newHash, TimePoint now) {
    return new AccountMetadataRow(
        name, recvSequence, authSequence, codeSequence + 1, abiSequence, newHash, now, flags, 0, 0);
  }

  public AccountMetadataRow afterSetAbi() {
    return new AccountMetadataRow(
        name,
        recvSequence,
        authSequence,
        codeSequence,
        abiSequence + 1,
        codeHash,
        lastCodeUpdate,
        flags,
        vmType,
        vmVersion);
  }
}
