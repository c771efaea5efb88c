/**
 * The arguments of the actions that the node carries out itself. Start at {@link
 * dev.nyala.chain.action.NativeAction}. Everything here is immutable.
 */
@NullMarked
package dev.nyala.chain.action;

import org.jspecify.annotations.NullMarked;
