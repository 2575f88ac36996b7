"""Systems of blocks: structures and fault trees, exact figures, redundancy, Markov models and simulation."""

from .behaviour import Behaviour
from .blocks import Block
from .common_cause import CommonCause
from .diagram import Diagram
from .errors import ModelError
from .importance import Importance, importance
from .markov import ContinuousChain, DiscreteChain
from .minimal import MinimalSets, minimal_cuts, minimal_paths
from .notation import format_structure, parse_fault_tree, parse_structure
from .observed import Observation, Record, observe
from .redundancy import StandbyGroup, hidden_unavailability
from .simulation import Estimate, Simulation, simulate
from .structure import Network, Structure, Vote, at_least, block_names, network, parallel, series
from .system import System

__all__ = [
    "Behaviour",
    "Block",
    "CommonCause",
    "ContinuousChain",
    "Diagram",
    "DiscreteChain",
    "Estimate",
    "Importance",
    "MinimalSets",
    "ModelError",
    "Network",
    "Observation",
    "Record",
    "Simulation",
    "StandbyGroup",
    "Structure",
    "System",
    "Vote",
    "at_least",
    "block_names",
    "format_structure",
    "hidden_unavailability",
    "importance",
    "minimal_cuts",
    "minimal_paths",
    "network",
    "observe",
    "parallel",
    "parse_fault_tree",
    "parse_structure",
    "series",
    "simulate",
]
