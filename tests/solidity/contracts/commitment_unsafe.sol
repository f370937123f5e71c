// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity >=0.8.0;

// Nothing says that different secrets have different hashes, or that the secrets differ.
contract Commitment {
    mapping(bytes32 => uint) stakes;

    function stake(bytes memory first, bytes memory second) public {
        stakes[keccak256(first)] = 1;
        stakes[keccak256(second)] = 2;
        assert(stakes[keccak256(first)] == 1);
    }
}
