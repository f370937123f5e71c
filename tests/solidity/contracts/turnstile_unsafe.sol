// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity >=0.8.0;

// The third visitor breaks the limit.
contract Turnstile {
    uint inside;

    function enter() public {
        require(inside <= 2);
        inside += 1;
    }

    function check() public view {
        assert(inside <= 2);
    }
}
