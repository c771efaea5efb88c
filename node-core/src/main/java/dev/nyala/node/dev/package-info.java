/**
 * The development chain. {@link DevCommand} runs one as a node; {@link DevChain} steers one, there
 * and in tests.
 */
@NullMarked
package dev.nyala.node.dev;

import org.jspecify.annotations.NullMarked;
