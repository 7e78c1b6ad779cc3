"""Views, exports, solver plug-ins and the command line."""
