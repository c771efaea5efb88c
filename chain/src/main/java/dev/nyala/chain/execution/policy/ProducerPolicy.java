package dev.nyala.chain.execution.policy;

import dev.nyala.chain.resource.Greylist;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.Action;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * Everything that a producer declines although a block that held it would be valid. A received
 * block runs under {@link #NONE}, so no method here can make a block invalid.
 *
 * @param cpuLeewayMicros how far a transaction may overdraw its payer's CPU while it runs, since it
 *     may be buying more
 * @param maxSignatureSize the most variable-length bytes in a WebAuthn signature
 */
public record ProducerPolicy(
    AccessLists lists,
    Greylist greylist,
    long cpuLeewayMicros,
    long maxSignatureSize,
    Set<Hazard> refusedHazards) {

  /** Valid behaviour that is known to be harmful. */
  public enum Hazard {
    /** Charging RAM to another account from a notification, before RAM_RESTRICTIONS. */
    RAM_BILLING_IN_NOTIFY,
    /** Replacing a deferred transaction before REPLACE_DEFERRED, which leaks RAM. */
    DEFERRED_REPLACEMENT,
    /** Claiming any authority in an action to oneself, before RESTRICT_ACTION_TO_SELF. */
    FORGED_AUTHORITY,
    /** A {@code mod_exp} call that cannot be interrupted for a long time. */
    SLOW_MOD_EXP,
    /**
     * An RSA modulus that is zero, on which some builds of WAX's nodeos answer false and others
     * fault, or so long that one multiplication outlasts a deadline.
     */
    UNSAFE_RSA_MODULUS,
    /**
     * A count of BLS points that fits their buffer only when cut to 32 bits. nodeos trusts it, and
     * whether it can then apply the block depends on its memory.
     */
    WRAPPING_POINT_COUNT,
    /**
     * Proposing the first finalizers while a producer schedule is pending. A producer refuses this
     * only in the blocks where one is, so it is not in {@link #DEFAULT}.
     */
    EARLY_TRANSITION
  }

  private static final long DEFAULT_CPU_LEEWAY_MICROS = 31_000;
  public static final long DEFAULT_MAX_SIGNATURE_SIZE = 16_384;

  /** Refuses nothing. */
  public static final ProducerPolicy NONE =
      new ProducerPolicy(AccessLists.EMPTY, Greylist.NONE, 0, Long.MAX_VALUE, Set.of());

  /** The policy of a node with default settings. */
  public static final ProducerPolicy DEFAULT =
      new ProducerPolicy(
          AccessLists.EMPTY,
          Greylist.NONE,
          DEFAULT_CPU_LEEWAY_MICROS,
          DEFAULT_MAX_SIGNATURE_SIZE,
          EnumSet.complementOf(EnumSet.of(Hazard.EARLY_TRANSITION)));

  private static final int MOD_EXP_COST_MAX = 106;
  private static final int RSA_MODULUS_BITS_MAX = 1 << 18;

  public ProducerPolicy {
    refusedHazards = Set.copyOf(refusedHazards);
  }

  public ProducerPolicy withLists(AccessLists changed) {
    return new ProducerPolicy(changed, greylist, cpuLeewayMicros, maxSignatureSize, refusedHazards);
  }

  public ProducerPolicy withGreylist(Greylist changed) {
    return new ProducerPolicy(lists, changed, cpuLeewayMicros, maxSignatureSize, refusedHazards);
  }

  public ProducerPolicy withCpuLeeway(long micros) {
    return new ProducerPolicy(lists, greylist, micros, maxSignatureSize, refusedHazards);
  }

  public ProducerPolicy refusing(Hazard hazard) {
    Set<Hazard> refused = EnumSet.of(hazard);
    refused.addAll(refusedHazards);
    return new ProducerPolicy(lists, greylist, cpuLeewayMicros, maxSignatureSize, refused);
  }

  /** Checks the accounts that authorize these actions against the actor lists. */
  public void checkActors(List<Action> actions) {
    lists.checkActors(actions);
  }

  /** Checks code that is about to run against the contract and action lists. */
  public void checkCall(Name receiver, Action action) {
    lists.checkCall(receiver, action);
  }

  /** Checks a key that is about to enter an authority. */
  public void checkKey(PublicKey key) {
    lists.checkKey(key);
  }

  /** Checks the variable-length part of a signature whose key is about to be recovered. */
  public void checkSignatureSize(int variableSize) {
    checkSignatureSize(variableSize, maxSignatureSize);
  }

  /** The same, for a caller that has only the limit. */
  public static void checkSignatureSize(int variableSize, long maxSignatureSize) {
    if (variableSize > maxSignatureSize) {
      throw ErrorCode.SIG_VARIABLE_SIZE_LIMIT.because(
          "a signature has %d variable bytes, and this node allows %d"
              .formatted(variableSize, maxSignatureSize));
    }
  }

  /** Checks the sizes, in bytes, of the arguments of {@code mod_exp}. */
  public void checkModExp(int baseSize, int exponentSize, int modulusSize) {
    if (!refuses(Hazard.SLOW_MOD_EXP)) {
      return;
    }
    int operandSize = Math.max(baseSize, modulusSize);
    if (exponentSize > operandSize) {
      throw declined("the exponent of mod_exp is longer than both its base and its modulus");
    }
    if (5 * ceilLog2(exponentSize) + 8 * ceilLog2(operandSize) > MOD_EXP_COST_MAX) {
      throw declined("the arguments of mod_exp are too long");
    }
  }

  public void checkRsaModulus(int bits) {
    if (refuses(Hazard.UNSAFE_RSA_MODULUS) && (bits == 0 || bits > RSA_MODULUS_BITS_MAX)) {
      throw declined("an RSA modulus must have 1 to " + RSA_MODULUS_BITS_MAX + " bits");
    }
  }

  /**
   * Refuses a count of curve points that fits their buffer only if the product is cut to 32 bits.
   */
  public void checkPointCount(int count, int pointSize, int bufferSize) {
    if (refuses(Hazard.WRAPPING_POINT_COUNT)
        && count * pointSize == bufferSize
        && Integer.toUnsignedLong(count) * pointSize != bufferSize) {
      throw declined(
          "a BLS function is given a count of " + Integer.toUnsignedString(count) + " points");
    }
  }

  public void checkRamBillingInNotify(Name payer) {
    if (refuses(Hazard.RAM_BILLING_IN_NOTIFY)) {
      throw declined("a notified contract charges RAM to " + payer);
    }
  }

  public void checkDeferredReplacement() {
    if (refuses(Hazard.DEFERRED_REPLACEMENT)) {
      throw declined("a deferred transaction is replaced before REPLACE_DEFERRED is active");
    }
  }

  public void checkFinalizerProposal() {
    if (refuses(Hazard.EARLY_TRANSITION)) {
      throw ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION.because(
          "the first finalizers cannot be set while a producer schedule is pending; send this again"
              + " once it is active");
    }
  }

  /** The answer to a contract that lacks an authority which it claims in an action to itself. */
  public static ChainException declineForgery(ChainException shortfall) {
    return declined("a contract sends itself an action without authority: " + shortfall.detail());
  }

  public boolean refuses(Hazard hazard) {
    return refusedHazards.contains(hazard);
  }

  /** The policy for a deferred transaction that this contract sends. */
  public ProducerPolicy forDeferredFrom(Name sender) {
    return lists.senderBypass().contains(sender) ? withLists(AccessLists.EMPTY) : this;
  }

  private static ChainException declined(String what) {
    return ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION.because(
        "this node declines a transaction in which " + what);
  }

  private static int ceilLog2(int size) {
    return size <= 1 ? 0 : Integer.SIZE - Integer.numberOfLeadingZeros(size - 1);
  }
}
