package dev.nyala.protocol.trace;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/**
 * Proof that one receiver handled one action. A block commits to the digests of these.
 *
 * @param authSequence one entry for each authorizing account, in ascending order of name
 */
public record ActionReceipt(
    Name receiver,
    Digest actDigest,
    long globalSequence,
    long recvSequence,
    List<AuthSequence> authSequence,
    long codeSequence,
    long abiSequence)
    implements Packable {

  public ActionReceipt {
    authSequence = List.copyOf(authSequence);
  }

  public static ActionReceipt read(ByteReader in) {
    return new ActionReceipt(
        in.readName(),
        in.readDigest(),
        in.readUint64(),
        in.readUint64(),
        in.readList(AuthSequence::read),
        in.readVarUint32(),
        in.readVarUint32());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(receiver).writeDigest(actDigest);
    out.writeUint64(globalSequence).writeUint64(recvSequence);
    writeSequences(out);
  }

  /** The leaf in a DPoS block's action tree. */
  public Digest legacyDigest() {
    return new ByteWriter(96).write(this).digest();
  }

  /** The leaf in a Savanna block's action tree, which also names the action. */
  public Digest savannaDigest(Name account, Name action) {
    var out = new ByteWriter(96).writeUint64(globalSequence);
    Digest witness = writeSequences(out).digest();
    out.reset().writeName(receiver).writeUint64(recvSequence).writeName(account).writeName(action);
    return out.writeDigest(actDigest).writeDigest(witness).digest();
  }

  private ByteWriter writeSequences(ByteWriter out) {
    return out.writeList(authSequence).writeVarUint32(codeSequence).writeVarUint32(abiSequence);
  }
}
