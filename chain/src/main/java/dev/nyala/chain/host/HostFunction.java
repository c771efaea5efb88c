package dev.nyala.chain.host;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.SecondaryKind;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares a function that contracts may import. Its WebAssembly type, its checks, its feature gate
 * and its line in the reference all follow from this.
 *
 * <p>The method takes the {@link ActionContext} first. Its other parameters are numbers, or the
 * types that {@link HostArguments} makes out of numbers.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface HostFunction {
  /** Which actions may call a function. */
  enum Access {
    ANY,
    CONTEXT_FREE_ONLY,
    NOT_CONTEXT_FREE,
    PRIVILEGED
  }

  /**
   * On a {@link MemorySpan}: one argument, the address of a value of this many bytes. Null is
   * refused.
   */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.PARAMETER)
  @interface Pointer {
    int value();
  }

  /** On a {@link MemorySpan}: its length counts elements of this many bytes. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.PARAMETER)
  @interface Elements {
    int value();
  }

  /** On a {@link MemorySpan}: a key of the function's {@link SecondaryKind}. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.PARAMETER)
  @interface SecondaryKey {}

  /** A star stands for each {@link SecondaryKind}, which the method then takes as a parameter. */
  String name();

  Access access() default Access.NOT_CONTEXT_FREE;

  /** Whether the method itself enforces {@link #access}, because another check comes first. */
  boolean guardsItself() default false;

  /** The feature that adds it, unless it exists from genesis. */
  Feature[] feature() default {};

  /** The chains that have it. Every chain has those of {@link ChainDialect#STOCK}. */
  ChainDialect dialect() default ChainDialect.STOCK;
}
