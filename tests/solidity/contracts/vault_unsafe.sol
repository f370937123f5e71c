// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity >=0.8.0;

interface Receiver {
    function notify() external;
}

// The receiver can call `withdraw` again before the balance is cleared.
contract Vault {
    uint withdrawals;

    function withdraw(Receiver receiver) public {
        uint before = withdrawals;
        receiver.notify();
        withdrawals += 1;
        assert(withdrawals == before + 1);
    }
}
