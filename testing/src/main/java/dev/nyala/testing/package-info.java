/**
 * A chain inside a JVM test, for contracts. Start at {@link TestChain}. This package is Nyala's
 * only public Java API: its signatures name no other package of Nyala's, and those may change in
 * any release.
 */
@NullMarked
package dev.nyala.testing;

import org.jspecify.annotations.NullMarked;
