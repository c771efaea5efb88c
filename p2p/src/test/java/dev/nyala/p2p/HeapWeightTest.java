package dev.nyala.p2p;

import static java.util.Collections.nCopies;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeapWeightTest {
  private static PackedTransaction carrying(List<Bytes> data) {
    var empty = Transaction.of(new TimePointSec(0), Digest.ZERO, List.of());
    return PackedTransaction.of(empty, List.of(), data, Compression.NONE);
  }

  private static SignedBlock block(List<TransactionReceipt> receipts, List<Extension> extensions) {
    return new SignedBlock(BlockHeader.read(zeros()), Signature.K1.EMPTY, receipts, extensions);
  }

  private static ByteReader zeros() {
    return new ByteReader(new byte[256]);
  }

  @Test
  void aTransactionOfTinyPartsWeighsFarMoreThanOneOfTheSameSizeInOnePart() {
    long whole = HeapWeight.of(carrying(List.of(Bytes.wrap(new byte[5_000]))));
    long parts = HeapWeight.of(carrying(nCopies(1_000, Bytes.wrap(new byte[4]))));
    assertThat(whole).isLessThan(20_000);
    assertThat(parts).isGreaterThan(60_000);
  }

  @Test
  void aBlockOfTinyReceiptsOrExtensionsWeighsManyTimesItsSize() {
    var receipt = new TransactionReceipt.Packed(ReceiptHeader.read(zeros()), carrying(List.of()));
    assertThat(
            List.of(
                block(nCopies(1_000, receipt), List.of()),
                block(List.of(), nCopies(1_000, new Extension(0, Bytes.EMPTY)))))
        .allMatch(block -> HeapWeight.of(block) > 14L * block.packedSize());
  }
}
