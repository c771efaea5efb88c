package dev.nyala.protocol.transaction;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** The extension that makes a deferred transaction's id unique: who sent it, and from where. */
public record GenerationContext(Digest senderTrxId, UInt128 senderId, Name sender)
    implements Packable {
  public static final int TYPE = 0;

  public static GenerationContext read(ByteReader in) {
    var context = new GenerationContext(in.readDigest(), in.readUint128(), in.readName());
    if (context.sender.isEmpty()) {
      throw ErrorCode.ILL_FORMED_DEFERRED_TRANSACTION_GENERATION_CONTEXT.because(
          "the generation context names no sender");
    }
    return context;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(senderTrxId).writeUint128(senderId).writeName(sender);
  }

  public Extension toExtension() {
    return Extension.of(TYPE, this);
  }
}
