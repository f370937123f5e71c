// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity >=0.8.0;

contract Turnstile {
    uint entered;
    uint left;

    function enter() public {
        entered += 1;
    }

    function depart() public {
        require(left < entered);
        left += 1;
    }

    function check() public view {
        assert(left <= entered);
    }
}
