package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.protocol.crypto.bls.BlsPrimitives;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import org.jspecify.annotations.Nullable;

/** Arithmetic on BLS12-381. Every buffer must have exactly its size. */
public final class BlsFunctions {
  private BlsFunctions() {}

  @HostFunction(name = "bls_g1_add", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int addG1(
      ActionContext context, MemorySpan first, MemorySpan second, MemorySpan result) {
    return add(BlsPrimitives.Curve.G1, first, second, result);
  }

  @HostFunction(name = "bls_g2_add", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int addG2(
      ActionContext context, MemorySpan first, MemorySpan second, MemorySpan result) {
    return add(BlsPrimitives.Curve.G2, first, second, result);
  }

  @HostFunction(name = "bls_g1_weighted_sum", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int weightedSumG1(
      ActionContext context, MemorySpan points, MemorySpan scalars, int count, MemorySpan result) {
    return weightedSum(context, BlsPrimitives.Curve.G1, points, scalars, count, result);
  }

  @HostFunction(name = "bls_g2_weighted_sum", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int weightedSumG2(
      ActionContext context, MemorySpan points, MemorySpan scalars, int count, MemorySpan result) {
    return weightedSum(context, BlsPrimitives.Curve.G2, points, scalars, count, result);
  }

  @HostFunction(name = "bls_pairing", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int pairing(
      ActionContext context,
      MemorySpan g1Points,
      MemorySpan g2Points,
      int count,
      MemorySpan result) {
    MemorySpan.requireDisjoint(g1Points, g2Points, result);
    return holds(context, g1Points, count, BlsPublicKey.SIZE)
            && result.length() == BlsPrimitives.PAIRING_SIZE
        ? deliver(
            BlsPrimitives.pairing(g1Points.view(), g2Points.view(), context::checkDeadline), result)
        : CryptoFunctions.FAILURE;
  }

  @HostFunction(name = "bls_g1_map", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int mapG1(ActionContext context, MemorySpan element, MemorySpan result) {
    MemorySpan.requireDisjoint(element, result);
    return deliver(BlsPrimitives.map(BlsPrimitives.Curve.G1, element.toFixedArray()), result);
  }

  @HostFunction(name = "bls_g2_map", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int mapG2(ActionContext context, MemorySpan element, MemorySpan result) {
    MemorySpan.requireDisjoint(element, result);
    return deliver(BlsPrimitives.map(BlsPrimitives.Curve.G2, element.toFixedArray()), result);
  }

  @HostFunction(name = "bls_fp_mod", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int reduce(ActionContext context, MemorySpan number, MemorySpan result) {
    MemorySpan.requireDisjoint(number, result);
    return deliver(BlsPrimitives.reduce(number.toFixedArray()), result);
  }

  @HostFunction(name = "bls_fp_mul", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int multiply(
      ActionContext context, MemorySpan first, MemorySpan second, MemorySpan result) {
    MemorySpan.requireDisjoint(first, second, result);
    return deliver(BlsPrimitives.multiply(first.toFixedArray(), second.toFixedArray()), result);
  }

  @HostFunction(name = "bls_fp_exp", access = ANY, feature = Feature.BLS_PRIMITIVES2)
  public static int power(
      ActionContext context, MemorySpan base, MemorySpan exponent, MemorySpan result) {
    MemorySpan.requireDisjoint(base, exponent, result);
    return deliver(BlsPrimitives.power(base.toFixedArray(), exponent.toFixedArray()), result);
  }

  private static int add(
      BlsPrimitives.Curve curve, MemorySpan first, MemorySpan second, MemorySpan result) {
    MemorySpan.requireDisjoint(first, second, result);
    return deliver(BlsPrimitives.add(curve, first.toFixedArray(), second.toFixedArray()), result);
  }

  private static int weightedSum(
      ActionContext context,
      BlsPrimitives.Curve curve,
      MemorySpan points,
      MemorySpan scalars,
      int count,
      MemorySpan result) {
    MemorySpan.requireDisjoint(points, scalars, result);
    return holds(context, points, count, curve.pointSize()) && result.length() == curve.pointSize()
        ? deliver(
            BlsPrimitives.weightedSum(curve, points.view(), scalars.view(), context::checkDeadline),
            result)
        : CryptoFunctions.FAILURE;
  }

  private static boolean holds(ActionContext context, MemorySpan points, int count, int pointSize) {
    context.policy().checkPointCount(count, pointSize, points.length());
    return count > 0 && points.length() == (long) count * pointSize;
  }

  private static int deliver(byte @Nullable [] value, MemorySpan result) {
    if (value == null || value.length != result.length()) {
      return CryptoFunctions.FAILURE;
    }
    result.putPrefix(value);
    return CryptoFunctions.SUCCESS;
  }
}
