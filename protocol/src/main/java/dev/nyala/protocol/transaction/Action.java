package dev.nyala.protocol.transaction;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/** A call of the action {@code name} on the contract at {@code account}. */
public record Action(Name account, Name name, List<PermissionLevel> authorization, Bytes data)
    implements Packable {

  public Action {
    authorization = List.copyOf(authorization);
  }

  /** An action that one account authorizes with its {@code active} permission. */
  public static Action of(Name contract, String name, Name actor, ByteWriter data) {
    return new Action(
        contract, Name.of(name), List.of(PermissionLevel.active(actor)), data.toBytes());
  }

  public static Action read(ByteReader in) {
    return new Action(
        in.readName(), in.readName(), in.readList(PermissionLevel::read), in.readBytes());
  }

  @Override
  public void write(ByteWriter out) {
    writeBase(out).writeBytes(data);
  }

  @Override
  public int packedSize() {
    int levels = authorization.size();
    int base = 16 + ByteWriter.varUintSize(levels) + 16 * levels;
    return base + ByteWriter.varUintSize(data.size()) + data.size();
  }

  /** A receipt's {@code act_digest} before ACTION_RETURN_VALUE. */
  public Digest digest() {
    return new ByteWriter(packedSize()).write(this).digest();
  }

  /** A receipt's {@code act_digest} once ACTION_RETURN_VALUE is active. */
  public Digest digest(Bytes returnValue) {
    var out = new ByteWriter(packedSize() + returnValue.size() + 2 * Digest.SIZE);
    Digest base = writeBase(out).digest();
    Digest payload = out.reset().writeBytes(data).writeBytes(returnValue).digest();
    return out.reset().writeDigest(base).writeDigest(payload).digest();
  }

  private ByteWriter writeBase(ByteWriter out) {
    return out.writeName(account).writeName(name).writeList(authorization);
  }
}
