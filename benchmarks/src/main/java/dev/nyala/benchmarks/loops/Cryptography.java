package dev.nyala.benchmarks.loops;

import static java.util.Objects.requireNonNull;

import dev.nyala.benchmarks.chains.Keys;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.crypto.bls.BlsClaim;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.bls.BlsVerifier;
import dev.nyala.protocol.crypto.bn128.AltBn128;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** What a block's checks and the curve host functions spend their time on. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class Cryptography {
  private static final int CERTIFICATES = 128;
  private static final byte[] G1 = HexFormat.of().parseHex("%064x%064x".formatted(1, 2));
  private static final byte[] G2 =
      HexFormat.of()
          .parseHex(
              "198e9393920d483a7260bfb731fb5d25f1aa493335a9e71297e485b7aef312c2"
                  + "1800deef121f1e76426a00665e5c4479674322d4f75edadd46debd5cd992f6ed"
                  + "090689d0585ff075ec9e99ad690c3395bc4b313370b38ef355acdadcd122975b"
                  + "12c85ea5db8c6deb4aab71808dcb408fe3d1e7690c43d37b4ce6cc0166fa7daa");

  private final Digest digest = Digest.of(G1);
  private final Signature signature = Keys.of(Name.of("alice")).sign(digest);
  private final byte[] point = requireNonNull(AltBn128.multiply(G1, digest.toArray()));
  private final byte[] twoPairs =
      new ByteWriter().writeRaw(G1).writeRaw(G2).writeRaw(point).writeRaw(G2).toArray();
  private final BlsPrivateKey finalizer = Keys.ofFinalizer(0);
  private final List<BlsClaim> claims =
      IntStream.range(0, CERTIFICATES)
          .mapToObj(number -> Bytes.ofUtf8("block " + number))
          .map(message -> BlsClaim.of(finalizer.publicKey(), message, finalizer.sign(message)))
          .toList();

  @Benchmark
  public PublicKey recoverK1() {
    return signature.recover(digest);
  }

  @Benchmark
  @OperationsPerInvocation(CERTIFICATES)
  public boolean verifyCertificateInBatch() {
    return new BlsVerifier().verifyAll(claims);
  }

  @Benchmark
  public byte @Nullable [] altBn128Add() {
    return AltBn128.add(G1, point);
  }

  @Benchmark
  public byte @Nullable [] altBn128Multiply() {
    return AltBn128.multiply(point, digest.toArray());
  }

  @Benchmark
  public AltBn128.Check altBn128TwoPairs() {
    return AltBn128.checkPairing(Bytes.wrap(twoPairs), () -> {});
  }
}
