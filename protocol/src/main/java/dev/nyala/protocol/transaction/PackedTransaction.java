package dev.nyala.protocol.transaction;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A signed transaction as it travels in blocks and between peers, together with its decoded form.
 *
 * <p>The id and the signatures cover the transaction as packed afresh, not the bytes that arrived:
 * those may have overlong varuints or a tail, which are billed but otherwise ignored.
 */
public final class PackedTransaction implements Packable {
  private static final int FIXED_NET_OVERHEAD = 16;

  /**
   * A kilobyte can expand to megabytes, and a block can hold a thousand such. Content that has
   * grown by more than this factor is left to the collector, and decoded again when it is needed.
   */
  private static final int KEPT_EXPANSION_MAX = 4;

  private final List<Signature> signatures;
  private final Compression compression;
  private final Bytes packedContextFreeData;
  private final Bytes packedTrx;

  private final Digest id;
  private final TimePointSec expiration;
  private final @Nullable TransactionContent kept;
  private @Nullable WeakReference<TransactionContent> lent; // A race only repeats the decoding.

  /** Decodes the four fields of the wire form, and refuses them if they hold no transaction. */
  public PackedTransaction(
      List<Signature> signatures,
      Compression compression,
      Bytes packedContextFreeData,
      Bytes packedTrx) {
    this.signatures = List.copyOf(signatures);
    this.compression = compression;
    this.packedContextFreeData = packedContextFreeData;
    this.packedTrx = packedTrx;

    var content = TransactionContent.decode(compression, packedContextFreeData, packedTrx);
    id = Digest.of(content.canonicalTrx());
    expiration = content.transaction().expiration();
    long stored = (long) packedTrx.size() + packedContextFreeData.size();
    kept = content.weight() <= KEPT_EXPANSION_MAX * stored ? content : null;
    lent = kept == null ? new WeakReference<>(content) : null;
  }

  /** Uncompressed, with no context-free data. */
  public static PackedTransaction of(Transaction transaction, List<Signature> signatures) {
    return of(transaction, signatures, List.of(), Compression.NONE);
  }

  public static PackedTransaction of(
      Transaction transaction,
      List<Signature> signatures,
      List<Bytes> contextFreeData,
      Compression compression) {
    Bytes packedData =
        contextFreeData.isEmpty()
            ? Bytes.EMPTY
            : compression.compress(
                new ByteWriter().writeList(contextFreeData, ByteWriter::writeBytes).toBytes());
    Bytes packedTrx = compression.compress(Bytes.wrap(transaction.pack()));
    return new PackedTransaction(signatures, compression, packedData, packedTrx);
  }

  /** Signs with each of {@code keys}; uncompressed, with no context-free data. */
  public static PackedTransaction sign(
      Transaction transaction, Digest chainId, List<PrivateKey> keys) {
    Digest digest = transaction.signingDigest(chainId, List.of());
    return of(transaction, keys.stream().map(key -> key.sign(digest)).toList());
  }

  public static PackedTransaction read(ByteReader in) {
    List<Signature> signatures = in.readList(Signature::read);
    int compression = in.readUint8();
    Bytes packedContextFreeData = in.readBytes();
    Bytes packedTrx = in.readBytes();
    return new PackedTransaction(
        signatures, Compression.withCode(compression), packedContextFreeData, packedTrx);
  }

  /** Moves past a packed transaction without decoding or hashing its content. */
  public static void skip(ByteReader in) {
    for (int left = in.readListSize(); left > 0; left--) {
      Signature.read(in);
    }
    in.skip(1);
    in.skip(in.readBytesSize());
    in.skip(in.readBytesSize());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeList(signatures).writeUint8(compression.code());
    out.writeBytes(packedContextFreeData).writeBytes(packedTrx);
  }

  public List<Signature> signatures() {
    return signatures;
  }

  public Compression compression() {
    return compression;
  }

  public Bytes packedContextFreeData() {
    return packedContextFreeData;
  }

  public Bytes packedTrx() {
    return packedTrx;
  }

  public Transaction transaction() {
    return content().transaction();
  }

  public List<Bytes> contextFreeData() {
    return content().contextFreeData();
  }

  /** The transaction packed afresh: what the id covers, and what a contract reads. */
  public Bytes canonicalTrx() {
    return content().canonicalTrx();
  }

  public Digest id() {
    return id;
  }

  public TimePointSec expiration() {
    return expiration;
  }

  /** The bytes billed in full. */
  public long unprunableSize() {
    return FIXED_NET_OVERHEAD + (long) packedTrx.size();
  }

  /** The bytes billed at the context-free discount: signatures and context-free data. */
  public long prunableSize() {
    long size = ByteWriter.varUintSize(signatures.size()) + (long) packedContextFreeData.size();
    for (Signature signature : signatures) {
      size += signature.packedSize();
    }
    return size;
  }

  /** What stands for this transaction in its receipt's digest. */
  public Digest packedDigest() {
    var out = new ByteWriter(packedTrx.size() + 80);
    Digest prunable = out.writeList(signatures).writeBytes(packedContextFreeData).digest();
    out.reset().writeUint8(compression.code()).writeBytes(packedTrx);
    return out.writeDigest(prunable).digest();
  }

  public Digest signingDigest(Digest chainId) {
    TransactionContent content = content();
    return Transaction.signingDigest(chainId, content.canonicalTrx(), content.contextFreeData());
  }

  /** The keys that signed, in ascending order. Refuses two signatures by one key. */
  public Set<PublicKey> recoverKeys(Digest chainId) {
    return recoverKeys(chainId, _ -> {});
  }

  /**
   * As {@link #recoverKeys(Digest)}; {@code afterEach} hears how many of several are done, and may
   * throw when time is up.
   */
  public Set<PublicKey> recoverKeys(Digest chainId, IntConsumer afterEach) {
    if (signatures.isEmpty()) {
      return Set.of();
    }
    Digest digest = signingDigest(chainId);
    if (signatures.size() == 1) {
      return Set.of(signatures.getFirst().recover(digest));
    }
    var keys = new TreeSet<PublicKey>();
    for (Signature signature : signatures) {
      PublicKey key = signature.recover(digest);
      if (!keys.add(key)) {
        throw ErrorCode.TX_DUPLICATE_SIG.because("two signatures are by the key " + key);
      }
      afterEach.accept(keys.size());
    }
    return Collections.unmodifiableSet(keys);
  }

  private TransactionContent content() {
    WeakReference<TransactionContent> last = lent;
    TransactionContent content = last == null ? kept : last.get();
    if (content == null) {
      content = TransactionContent.decode(compression, packedContextFreeData, packedTrx);
      lent = new WeakReference<>(content);
    }
    return content;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PackedTransaction that
        && packedTrx.equals(that.packedTrx)
        && compression == that.compression
        && signatures.equals(that.signatures)
        && packedContextFreeData.equals(that.packedContextFreeData);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return "transaction " + id;
  }
}
