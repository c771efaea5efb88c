/** The routes with which an operator watches and steers a node. */
@NullMarked
package dev.nyala.httpapi.operator;

import org.jspecify.annotations.NullMarked;
