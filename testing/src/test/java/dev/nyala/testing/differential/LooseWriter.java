package dev.nyala.testing.differential;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.wasm.kit.Dice;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Packs values into bytes that nodeos reads as the same values, but would never write. */
final class LooseWriter {
  private static final int VARUINT_BYTES_MAX = 5;

  final ByteWriter out = new ByteWriter();
  private final Dice dice;

  LooseWriter(Dice dice) {
    this.dice = dice;
  }

  /** What was written, now and then with a tail. */
  Bytes finish() {
    return out.writeRaw(dice.bytes(dice.percent(30) ? dice.below(200) : 0)).toBytes();
  }

  /** Often padded with zeros; a fifth byte may have any of its upper four bits set. */
  void varUint(long value) {
    int shortest = ByteWriter.varUintSize(value);
    int size =
        dice.percent(70) ? shortest : shortest + dice.below(VARUINT_BYTES_MAX + 1 - shortest);
    for (int i = 1; i < size; i++, value >>>= 7) {
      out.writeUint8((int) (value & 0x7f) | 0x80);
    }
    out.writeUint8((int) value | (size == VARUINT_BYTES_MAX ? dice.below(16) << 4 : 0));
  }

  void bytes(Bytes bytes) {
    varUint(bytes.size());
    out.writeRaw(bytes);
  }

  <T> void list(List<T> list, Consumer<T> element) {
    varUint(list.size());
    list.forEach(element);
  }

  /** A key or a signature, whose first byte is its type. */
  void typed(Packable value) {
    byte[] packed = value.pack();
    varUint(packed[0]);
    if (value instanceof Signature.WebAuthn(var compact, var authData, var clientJson)) {
      out.writeRaw(compact);
      bytes(authData);
      bytes(clientJson);
    } else {
      out.writeRaw(Arrays.copyOfRange(packed, 1, packed.length));
    }
  }

  void authority(Authority authority) {
    out.writeUint32(authority.threshold());
    list(
        authority.keys(),
        entry -> {
          typed(entry.key());
          out.writeUint16(entry.weight());
        });
    list(authority.accounts(), out::write);
    list(authority.waits(), out::write);
  }

  void action(Action action) {
    out.writeName(action.account()).writeName(action.name());
    list(action.authorization(), out::write);
    bytes(action.data());
  }

  void transaction(Transaction transaction) {
    out.writeTimePointSec(transaction.expiration())
        .writeUint16(transaction.refBlockNum())
        .writeUint32(transaction.refBlockPrefix());
    varUint(transaction.maxNetUsageWords());
    out.writeUint8(transaction.maxCpuUsageMs());
    varUint(transaction.delaySec());
    list(transaction.contextFreeActions(), this::action);
    list(transaction.actions(), this::action);
    list(transaction.transactionExtensions(), this::extension);
  }

  /** Of a block with no schedule in its header, and no extension but a certificate. */
  void block(SignedBlock block) {
    BlockHeader header = block.header();
    out.writeBlockTimestamp(header.timestamp())
        .writeName(header.producer())
        .writeUint16(header.confirmed())
        .writeDigest(header.previous())
        .writeDigest(header.transactionMroot())
        .writeDigest(header.actionMroot())
        .writeUint32(header.scheduleVersion())
        .writeOptional(header.newProducers());
    list(header.headerExtensions(), this::extension);
    typed(block.producerSignature());
    list(block.transactions(), this::receipt);
    list(
        block.blockExtensions(),
        extension -> {
          var content = new LooseWriter(dice);
          content.certificate(block.extensions().certificate().orElseThrow());
          extension(new Extension(extension.type(), content.finish()));
        });
  }

  private void extension(Extension extension) {
    out.writeUint16(extension.type());
    bytes(extension.data());
  }

  private void receipt(TransactionReceipt receipt) {
    out.writeUint8(receipt.status().code()).writeUint32(receipt.cpuUsageUs());
    varUint(receipt.netUsageWords());
    if (receipt instanceof TransactionReceipt.Packed(var _, PackedTransaction packed)) {
      varUint(1);
      list(packed.signatures(), this::typed);
      out.writeUint8(packed.compression().code());
      bytes(packed.packedContextFreeData());
      bytes(packed.packedTrx());
    } else {
      varUint(0);
      out.writeDigest(receipt.id());
    }
  }

  private void certificate(QuorumCertificate certificate) {
    out.writeUint32(certificate.blockNum());
    votes(certificate.activePolicySig());
    out.writeBool(certificate.pendingPolicySig().isPresent());
    certificate.pendingPolicySig().ifPresent(this::votes);
  }

  private void votes(QcSignature votes) {
    voters(votes.strongVotes());
    voters(votes.weakVotes());
    bytes(new ByteReader(votes.sig().pack()).readBytes());
  }

  /** Of fewer than eight finalizers, with the byte's other bits at random. */
  private void voters(Optional<VoteBitset> voters) {
    out.writeBool(voters.isPresent());
    voters.ifPresent(
        set -> {
          varUint(set.size());
          out.writeUint8((set.pack()[1] | (dice.below(256) << set.size())) & 0xff);
        });
  }
}
