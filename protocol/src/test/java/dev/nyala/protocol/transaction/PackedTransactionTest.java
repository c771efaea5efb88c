package dev.nyala.protocol.transaction;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class PackedTransactionTest {
  private static final Transaction EMPTY =
      Transaction.of(TimePointSec.EPOCH, Digest.ZERO, List.of());

  @Test
  void overlongNumbersAndATailAreBilledButLeaveTheIdAlone() {
    PackedTransaction plain = PackedTransaction.of(EMPTY, List.of());
    PackedTransaction loose = packed(Compression.NONE, Bytes.fromHex("00".repeat(15) + "8000ff"));
    assertThat(loose.id()).isEqualTo(plain.id()).isEqualTo(Digest.of(new byte[16]));
    assertThat(loose.unprunableSize()).isEqualTo(plain.unprunableSize() + 2);
    assertThat(loose.packedDigest()).isNotEqualTo(plain.packedDigest());
  }

  @Test
  void aZlibStreamOfNoBytesIsNoContextFreeDataButIsBilled() {
    PackedTransaction plain = PackedTransaction.of(EMPTY, List.of(), List.of(), Compression.ZLIB);
    Bytes fromEosjs = Bytes.fromHex("78da030000000001");
    var packed = new PackedTransaction(List.of(), Compression.ZLIB, fromEosjs, plain.packedTrx());
    assertThat(packed.contextFreeData()).isEmpty();
    assertThat(packed.signingDigest(Digest.ZERO)).isEqualTo(plain.signingDigest(Digest.ZERO));
    assertThat(packed.prunableSize()).isEqualTo(plain.prunableSize() + 8);
  }

  @Test
  void aStreamMayExpandToOneMebibyteAnd128BytesThatAreDropped() {
    Bytes most = Compression.ZLIB.compress(Bytes.wrap(new byte[(1 << 20) + 128]));
    assertThat(Compression.ZLIB.expand(most).size()).isEqualTo(1 << 20);
    assertThat(packed(Compression.ZLIB, most).transaction()).isEqualTo(EMPTY);
    Bytes more = Compression.ZLIB.compress(Bytes.wrap(new byte[(1 << 20) + 129]));
    assertRefused(ErrorCode.TX_DECOMPRESSION_ERROR, () -> packed(Compression.ZLIB, more));
  }

  @Test
  void whatExpandsAThousandfoldIsNotHeldButDecodedAgain() {
    List<Bytes> data = Collections.nCopies(100_000, Bytes.fromHex("07"));
    PackedTransaction bomb = PackedTransaction.of(EMPTY, List.of(), data, Compression.ZLIB);
    PackedTransaction usual = PackedTransaction.of(EMPTY, List.of());
    var expanded = new WeakReference<>(bomb.contextFreeData());
    Transaction decoded = usual.transaction();
    System.gc();
    assertThat(expanded.refersTo(null)).isTrue();
    assertThat(bomb.contextFreeData()).isEqualTo(data);
    assertThat(usual.transaction()).isSameAs(decoded);
  }

  @Test
  void twoSignaturesByOneKeyAreRefused() {
    PrivateKey key = PrivateKey.of(KeyType.K1, Digest.of(Bytes.EMPTY));
    PackedTransaction twice = PackedTransaction.sign(EMPTY, Digest.ZERO, List.of(key, key));
    assertRefused(ErrorCode.TX_DUPLICATE_SIG, () -> twice.recoverKeys(Digest.ZERO));
  }

  private static PackedTransaction packed(Compression compression, Bytes transaction) {
    return new PackedTransaction(List.of(), compression, Bytes.EMPTY, transaction);
  }
}
