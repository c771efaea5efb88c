/**
 * The actions that Nyala reads or builds itself: the {@link
 * dev.nyala.protocol.action.NativeAction}s, and those of the standard contracts in {@link
 * dev.nyala.protocol.action.StandardActions}. Everything here is immutable.
 */
@NullMarked
package dev.nyala.protocol.action;

import org.jspecify.annotations.NullMarked;
