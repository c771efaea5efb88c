package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.PRIVILEGED;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.host.HostFunction.Elements;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerKey;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** Who produces blocks, and who votes on them. */
public final class ScheduleFunctions {
  private static final int FINALIZERS_MAX = 64 * 1024;
  private static final int DESCRIPTION_BYTES_MAX = 256;

  private record ProposedFinalizer(Bytes description, long weight, Bytes key) {}

  private ScheduleFunctions() {}

  /** nodeos bounds-checks the length as a number of names, and then uses it as a byte count. */
  @HostFunction(name = "get_active_producers")
  public static int getActiveProducers(ActionContext context, @Elements(8) MemorySpan buffer) {
    var out = new ByteWriter();
    context
        .block()
        .activeSchedule()
        .producers()
        .forEach(producer -> out.writeName(producer.producerName()));
    return new MemorySpan(buffer.memory(), buffer.address(), buffer.size() / Long.BYTES)
        .putPrefixOrMeasure(out.toBytes());
  }

  @HostFunction(name = "set_proposed_producers", access = PRIVILEGED)
  public static long proposeProducerKeys(ActionContext context, MemorySpan packed) {
    return proposeProducers(context, 0, packed);
  }

  @HostFunction(
      name = "set_proposed_producers_ex",
      access = PRIVILEGED,
      feature = Feature.WTMSIG_BLOCK_SIGNATURES)
  public static long proposeProducers(ActionContext context, long format, MemorySpan packed) {
    PrivilegedFunctions.requireWritable(context);
    require(format == 0 || format == 1, "the format of a producer schedule is 0 or 1");
    boolean singleKeys = format == 0;
    List<ProducerAuthority> producers =
        packed
            .reader()
            .readList(
                in -> singleKeys ? ProducerKey.read(in).toAuthority() : ProducerAuthority.read(in));
    require(
        !producers.isEmpty() || !context.has(Feature.DISALLOW_EMPTY_PRODUCER_SCHEDULE),
        "a schedule needs at least one producer");
    var names = new TreeSet<Name>();
    for (ProducerAuthority producer : producers) {
      require(
          context.isAccount(producer.producerName()),
          "producer " + producer.producerName() + " has no account");
      checkAuthority(context, producer.authority(), singleKeys);
      names.add(producer.producerName());
    }
    require(names.size() == producers.size(), "a schedule lists a producer twice");
    return context.proposals().proposeProducers(producers);
  }

  @HostFunction(name = "set_finalizers", access = PRIVILEGED, feature = Feature.SAVANNA)
  public static void proposeFinalizers(ActionContext context, long format, MemorySpan packed) {
    PrivilegedFunctions.requireWritable(context);
    require(format == 0, "the format of a finalizer policy is 0");
    ByteReader in = packed.reader();
    long threshold = in.readUint64();
    List<ProposedFinalizer> proposed =
        in.readList(
            from ->
                new ProposedFinalizer(from.readBytes(), from.readUint64(), from.readUint8List()));
    require(
        !proposed.isEmpty() && proposed.size() <= FINALIZERS_MAX,
        "a policy has 1 to 65536 finalizers");
    var finalizers = new ArrayList<FinalizerAuthority>();
    var keys = new TreeSet<BlsPublicKey>();
    long total = 0;
    for (ProposedFinalizer finalizer : proposed) {
      require(
          finalizer.description().size() <= DESCRIPTION_BYTES_MAX,
          "a finalizer's description has at most 256 bytes");
      total += finalizer.weight();
      require(
          Long.compareUnsigned(total, finalizer.weight()) >= 0,
          "the finalizers' weights add up to more than 64 bits");
      require(finalizer.key().size() == BlsPublicKey.SIZE, "a finalizer's key has 96 bytes");
      BlsPublicKey key = BlsPublicKey.of(finalizer.key());
      require(keys.add(key), "two finalizers have the same key");
      finalizers.add(new FinalizerAuthority(finalizer.description(), finalizer.weight(), key));
    }
    require(
        Long.compareUnsigned(threshold, total) <= 0
            && Long.compareUnsigned(threshold, total >>> 1) > 0,
        "a policy's threshold is more than half of its weights, and at most all of them");
    context.proposals().proposeFinalizers(new FinalizerPolicy(0, threshold, finalizers));
  }

  private static void checkAuthority(
      ActionContext context, BlockSigningAuthority authority, boolean checkPoints) {
    var keys = new TreeSet<PublicKey>();
    long total = 0;
    for (KeyWeight key : authority.keys()) {
      CryptoFunctions.requireSupported(context, key.key().type(), ErrorCode.UNACTIVATED_KEY_TYPE);
      require(!checkPoints || key.key().isValid(), "a producer's key is not a valid one");
      keys.add(key.key());
      total += key.weight();
    }
    require(keys.size() == authority.keys().size(), "a producer lists a key twice");
    require(
        authority.threshold() > 0 && total >= authority.threshold(),
        "a producer's threshold is above zero, and within reach of its keys");
  }

  private static void require(boolean holds, String problem) {
    if (!holds) {
      throw ErrorCode.WASM_EXECUTION_ERROR.because(problem);
    }
  }
}
