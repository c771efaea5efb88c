package dev.nyala.chain.block;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Blocks;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BlockKeysTest {
  private static final Digest CHAIN = Digest.of(Bytes.ofUtf8("chain"));
  private static final PrivateKey USUAL = PrivateKey.of(KeyType.K1, new Digest(0, 0, 0, 2));
  private static final PrivateKey OTHER = PrivateKey.of(KeyType.K1, new Digest(0, 0, 0, 3));

  private final UsualSigners signers = new UsualSigners();

  @BeforeEach
  void aliceHasSignedBefore() {
    block(1, _ -> USUAL).recoverAll();
  }

  @Test
  void aBatchSettlesTheUsualSignersTransactions() {
    BlockKeys keys = block(BlockKeys.BATCH_MIN, _ -> USUAL);
    assertThat(BlockKeys.confirmUsualSigners(List.of(keys))).isEqualTo(BlockKeys.BATCH_MIN);
    assertThat(keys.of(17)).containsExactly(USUAL.publicKey());
  }

  @Test
  void anotherKeyIsNeverTakenForTheUsualOneAndEndsTheGuessing() {
    BlockKeys keys = block(BlockKeys.BATCH_MIN, position -> position == 17 ? OTHER : USUAL);
    assertThat(BlockKeys.confirmUsualSigners(List.of(keys))).isZero();
    assertThat(keys.of(17)).containsExactly(OTHER.publicKey());
    assertThat(keys.of(18)).containsExactly(USUAL.publicKey());
    assertThat(signers.guess(signed(0, USUAL))).isNull();
  }

  private BlockKeys block(int size, IntFunction<PrivateKey> signer) {
    var header = new ReceiptHeader(TransactionStatus.EXECUTED, 100, 12);
    List<TransactionReceipt> receipts =
        IntStream.range(0, size)
            .<TransactionReceipt>mapToObj(
                i -> new TransactionReceipt.Packed(header, signed(i, signer.apply(i))))
            .toList();
    var block =
        new SignedBlock(
            Blocks.through(1).getFirst().header(), Signature.K1.EMPTY, receipts, List.of());
    return new BlockKeys(block, CHAIN, signers);
  }

  private static PackedTransaction signed(int number, PrivateKey key) {
    var alice = new PermissionLevel(Name.of("alice"), Name.of("active"));
    var action = new Action(Name.of("notes"), Name.of("add"), List.of(alice), Bytes.EMPTY);
    return PackedTransaction.sign(
        Transaction.of(new TimePointSec(number), Digest.ZERO, List.of(action)),
        CHAIN,
        List.of(key));
  }
}
