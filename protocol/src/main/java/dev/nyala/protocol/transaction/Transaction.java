package dev.nyala.protocol.transaction;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;
import java.util.Optional;

/** Actions that succeed or fail together, with the limits and the chain they are meant for. */
public record Transaction(
    TimePointSec expiration,
    int refBlockNum,
    long refBlockPrefix,
    long maxNetUsageWords,
    int maxCpuUsageMs,
    long delaySec,
    List<Action> contextFreeActions,
    List<Action> actions,
    List<Extension> transactionExtensions)
    implements Packable {

  public Transaction {
    contextFreeActions = List.copyOf(contextFreeActions);
    actions = List.copyOf(actions);
    transactionExtensions = List.copyOf(transactionExtensions);
  }

  /** A transaction with no limits or delay, valid on any fork that holds {@code referenceBlock}. */
  public static Transaction of(
      TimePointSec expiration, Digest referenceBlock, List<Action> actions) {
    return new Transaction(expiration, 0, 0, 0, 0, 0, List.of(), actions, List.of())
        .withReference(expiration, referenceBlock);
  }

  public static Transaction read(ByteReader in) {
    return new Transaction(
        in.readTimePointSec(),
        in.readUint16(),
        in.readUint32(),
        in.readVarUint32(),
        in.readUint8(),
        in.readVarUint32(),
        in.readList(Action::read),
        in.readList(Action::read),
        in.readList(Extension::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeTimePointSec(expiration).writeUint16(refBlockNum).writeUint32(refBlockPrefix);
    out.writeVarUint32(maxNetUsageWords).writeUint8(maxCpuUsageMs).writeVarUint32(delaySec);
    out.writeList(contextFreeActions).writeList(actions).writeList(transactionExtensions);
  }

  /** Computed at each call; {@link PackedTransaction#id} keeps it. */
  public Digest id() {
    return new ByteWriter().write(this).digest();
  }

  /** What the signers sign. */
  public Digest signingDigest(Digest chainId, List<Bytes> contextFreeData) {
    return signingDigest(chainId, Bytes.wrap(pack()), contextFreeData);
  }

  static Digest signingDigest(Digest chainId, Bytes packed, List<Bytes> contextFreeData) {
    Digest ofData =
        contextFreeData.isEmpty()
            ? Digest.ZERO
            : new ByteWriter().writeList(contextFreeData, ByteWriter::writeBytes).digest();
    var out = new ByteWriter(packed.size() + 2 * Digest.SIZE);
    return out.writeDigest(chainId).writeRaw(packed).writeDigest(ofData).digest();
  }

  /** Whether the reference block fields match this block id. */
  public boolean refersTo(Digest blockId) {
    return refBlockNum == (blockId.blockNum() & 0xffff)
        && refBlockPrefix == blockId.refBlockPrefix();
  }

  /** The first actor of the first action that has one, or the empty name. */
  public Name firstAuthorizer() {
    for (Action action : actions) {
      if (!action.authorization().isEmpty()) {
        return action.authorization().getFirst().actor();
      }
    }
    return Name.EMPTY;
  }

  /** Checks all extensions, and decodes the only kind there is. */
  public Optional<GenerationContext> generationContext() {
    ErrorCode invalid = ErrorCode.INVALID_TRANSACTION_EXTENSION;
    Extension.decodeAll(
        transactionExtensions,
        invalid,
        invalid,
        extension -> {
          if (extension.type() != GenerationContext.TYPE) {
            throw invalid.because("transaction extension " + extension.type() + " is unknown");
          }
          GenerationContext.read(new ByteReader(extension.data()));
        });
    return Extension.find(transactionExtensions, GenerationContext.TYPE, GenerationContext::read);
  }

  /** With another expiration and reference block. {@link Digest#ZERO} clears the reference. */
  public Transaction withReference(TimePointSec newExpiration, Digest referenceBlock) {
    return new Transaction(
        newExpiration,
        (int) (referenceBlock.blockNum() & 0xffff),
        referenceBlock.refBlockPrefix(),
        maxNetUsageWords,
        maxCpuUsageMs,
        delaySec,
        contextFreeActions,
        actions,
        transactionExtensions);
  }

  public Transaction withExtensions(List<Extension> extensions) {
    return new Transaction(
        expiration,
        refBlockNum,
        refBlockPrefix,
        maxNetUsageWords,
        maxCpuUsageMs,
        delaySec,
        contextFreeActions,
        actions,
        extensions);
  }
}
