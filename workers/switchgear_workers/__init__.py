"""The arq workers. They hold no state: run as many as the load needs."""
