"""The parts of the REST API that know nothing of people and sites."""
